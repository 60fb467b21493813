// Changes a container's rules: all or nothing, and never under an instance that exists.
import { explain } from "../resolve/explain.ts";
import { Failure, invalid, through, toError } from "../errors/failure.ts";
import { InjectError } from "../errors/inject_error.ts";
import { emit } from "../owners/events.ts";
import { borrow, claimOn, own } from "../owners/ownership.ts";
import { catchUp } from "../plan/change/catch_up.ts";
import { hasChanged } from "../plan/change/compare.ts";
import type { Context } from "../plan/records.ts";
import { planFor, timeoutOf } from "../plan/plan.ts";
import { wouldGuess } from "../plan/constructor.ts";
import { replan, type Succession } from "../plan/change/replan.ts";
import { Draft } from "../rules/draft.ts";
import type { Policy } from "../rules/override.ts";
import type { Declared } from "../rules/recipe.ts";
import { lineage } from "../rules/registry.ts";
import { configure } from "../rules/rule_config.ts";
import type { Module } from "../rules/types.ts";

function refuseChanges(successions: Succession[]): void {
  for (const [old, fresh] of successions) {
    if (fresh.fault?.options) throw through(fresh.fault, old);
    if (!hasChanged(old, fresh)) continue;
    const cure = old.lifetime === "singleton"
      ? "Apply this before the first get, or await container.release(key) first"
      : "Apply this before the first get, or dispose every open scope first";
    throw toError(through(new Failure("already-built", "it is built", cure), old), "change");
  }
}

/** Puts the draft into effect, unless it would change something that is built. */
export function commit(context: Context, draft: Draft): void {
  const { keys: { changes }, concernsAllKeys } = draft;
  const keys = { [Symbol.iterator]: () => changes.keys() };
  draft.commit();
  try {
    replan(context, { keys, concernsAllKeys }, refuseChanges);
  } catch (thrown) {
    draft.undo();
    throw thrown instanceof InjectError ? thrown : explain(thrown, context.owner);
  }
  draft.confirm();
}

/** A `useInstance` value is not the container's, unless its rule has a `dispose` option. */
function adopt(context: Context, rules: Declared[]): void {
  for (const rule of rules) {
    const { dispose, timeout } = rule.options;
    const value = rule.call!();
    borrow(lineage(context).find(({ registry }) => registry.level === rule.level)!, value);
    if (dispose === undefined || claimOn(context, value)) continue;
    // It is owned whether or not anything asks for it.
    const plan = planFor(context, rule.isEntry ? rule : rule.key);
    own(plan.context.owner, value, plan.cell, plan.cell, dispose, timeout ?? timeoutOf(plan));
  }
}

function policyOf(context: Context): Policy {
  return { strict: context.settings.strict, wouldGuess: (type) => wouldGuess(context, type) };
}

export function apply(context: Context, modules: Module[]): void {
  if (context.isApplying) {
    throw invalid("apply modules", "this container is applying others", "Use rc.include(...)");
  }
  emit(context, "applying", modules);
  context.isApplying = true;
  try {
    const draft = new Draft(context.registry);
    const values = configure([draft], modules, policyOf(context));
    catchUp(context);
    commit(context, draft);
    adopt(context, values);
  } finally {
    context.isApplying = false;
  }
  emit(context, "applied", modules);
}

/** Applies modules to a new fork. Its ancestors are its own, and overrides reach them too. */
export function applyToFork(context: Context, modules: Module[]): void {
  const drafts: Draft[] = [];
  for (const registry of lineage(context.registry).reverse()) {
    drafts.unshift(new Draft(registry, drafts[0]));
  }
  const values = configure(drafts, modules, policyOf(context));
  for (const draft of drafts) {
    draft.commit();
    draft.confirm();
  }
  adopt(context, values);
}
