// Changes a container's rules: all or nothing, and never under an instance that exists.
import { Failure, invalid, through, toError } from "../errors/failure.ts";
import { InjectError } from "../errors/inject_error.ts";
import { createRegistry, type Declared, lookUp, type Registry } from "../rules/registry.ts";
import { configure } from "../rules/rule_config.ts";
import type { Module } from "../rules/types.ts";
import { emit } from "./context.ts";
import { hasChanged, influences } from "./influences.ts";
import type { Context, Plan } from "./model.ts";
import { own } from "./ownership.ts";
import { planFor } from "./plan.ts";
import { forgetPlans, refresh } from "./refresh.ts";
import { explain } from "./explain.ts";
import { isLive } from "./store.ts";

/** Whether it was only prepared for an async request, which then failed before it got there. */
function isAbandoned({ context, lifetime, slot }: Plan): boolean {
  return lifetime === "singleton" && context.owner.builds?.[slot]?.driven === false;
}

/** Swaps in the draft, unless it would change something that is built. */
export function commit(context: Context, draft: Registry): void {
  const { registry } = context;
  const live = [...context.plans.values()].filter((p) => p.context === context && isLive(p));
  try {
    const before = live.map((plan) => influences(plan));
    context.registry = draft;
    refresh(context);
    const outdated = live.filter((plan, index) => hasChanged(plan, before[index]!));
    const changed = outdated.find((plan) => !isAbandoned(plan));
    if (!changed) return outdated.length ? forgetPlans(context, outdated) : undefined;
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
