// Changes a container's rules: all or nothing, and never under an instance that exists.
import { Failure, invalid, through, toError } from "../errors/failure.ts";
import { InjectError } from "../errors/inject_error.ts";
import type { Key } from "../keys/types.ts";
import { concat, createRegistry, type Declared, lookUp, type Registry } from "../rules/registry.ts";
import { configure } from "../rules/rule_config.ts";
import type { Module } from "../rules/types.ts";
import { emit } from "./context.ts";
import { findRule, findTransforms } from "./lookup.ts";
import type { Context, Plan } from "./model.ts";
import { own } from "./ownership.ts";
import { planFor } from "./plan.ts";
import { refresh } from "./refresh.ts";
import { explain } from "./explain.ts";
import { isBuilt, isLive, storedValue } from "./store.ts";

/** The registrations that shape the plan's instances, as the rules stand now. */
function influences(plan: Plan, settled: unknown[] = []): unknown[] {
  const { context, id, rule: { type, kind } } = plan;
  const { registry, owner, settings } = context;
  const key = plan.key as Key;
  const { entries, wrappers, manifest } = lookUp(registry, key);
  const rule = id === key ? findRule(context, key) : undefined;
  // A condition needs the instance. One in a scope is out of reach, and is taken to match.
  const transforms = findTransforms(context, key, kind === "alias")?.filter((transform) =>
    !transform.condition || settled.includes(transform) || !isBuilt(plan) ||
    transform.condition(settings.view(owner), storedValue(plan, owner), key)
  );
  return [
    rule?.kind === "input" || (rule?.general ?? rule),
    id === key && manifest?.options.lifetime,
    type && lookUp(registry, type).manifest,
    ...id === key ? [] : entries ?? [],
    ...concat<unknown>(wrappers, transforms),
  ];
}

/** Swaps in the draft, unless it would change something that is built. */
export function commit(context: Context, draft: Registry): void {
  const { registry } = context;
  const live = [...context.plans.values()].filter((p) => p.context === context && isLive(p));
  try {
    const before = live.map((plan) => influences(plan));
    context.registry = draft;
    refresh(context);
    const changed = live.find((plan, index) => {
      const after = influences(plan, before[index]);
      return after.length !== before[index]!.length ||
        after.some((x, i) => x !== before[index]![i]);
    });
    if (!changed) return;
    const cure = changed.lifetime === "singleton"
      ? "Apply this before the first get, or await container.release(key) first"
      : "Apply this before the first get, or dispose every open scope first";
    throw toError(through(new Failure("already-built", "it is built", cure), changed), "change");
  } catch (thrown) {
    context.registry = registry;
    refresh(context);
    throw thrown instanceof InjectError ? thrown : explain(thrown, context.owner);
  }
}

/** A `useInstance` value with a `dispose` option is owned whether or not anything asks for it. */
export function adopt(context: Context, rules: Declared[]): void {
  for (const rule of rules) {
    const isEntry = lookUp(context.registry, rule.key).entries?.includes(rule);
    const plan = planFor(context, isEntry ? rule : rule.key);
    own(plan.context.owner, rule.call!(), plan, plan, rule.options.dispose);
  }
}

export function apply(context: Context, modules: Module[]): void {
  if (context.applying) {
    throw invalid("apply modules", "this container is applying others", "Use rc.include(...)");
  }
  emit(context, "applying", modules);
  context.applying = true;
  try {
    const draft = createRegistry(context.parent, context.registry);
    const adopted = configure([draft], modules, context.settings.strict);
    commit(context, draft);
    adopt(context, adopted);
  } finally {
    context.applying = false;
  }
  emit(context, "applied", modules);
}
