// Changes a container's rules: all or nothing, and never under an instance that exists.
import { Failure, invalid, toError, withPath } from "../errors/failure.ts";
import { InjectError } from "../errors/inject_error.ts";
import { emit } from "../owners/events.ts";
import { addOwnedInstance, claimOn, markExternal } from "../owners/ownership.ts";
import { catchUp } from "../plan/change/catch_up.ts";
import { hasChanged } from "../plan/change/compare.ts";
import { replan, type Succession } from "../plan/change/replan.ts";
import { wouldGuess } from "../plan/constructor.ts";
import { planFor, timeoutOf } from "../plan/plan.ts";
import type { ContainerState } from "../plan/records.ts";
import { explainFailure } from "../resolve/explain.ts";
import { Draft } from "../rules/draft.ts";
import type { Policy } from "../rules/override.ts";
import type { Declared } from "../rules/recipe.ts";
import { lineage } from "../rules/registry.ts";
import { configure } from "../rules/rule_config.ts";
import type { Module } from "../rules/types.ts";

function refuseChanges(successions: Succession[]): void {
  for (const [old, fresh] of successions) {
    if (fresh.fault?.options) throw withPath(fresh.fault, old);
    if (!hasChanged(old, fresh)) continue;
    const cure = old.lifetime === "singleton"
      ? "Apply this before the first get, or await container.release(key) first"
      : "Apply this before the first get, or dispose every open scope first";
    throw toError(withPath(new Failure("already-built", "it is built", cure), old), "change");
  }
}

/** Puts the draft into effect, unless it would change something that is built. */
export function commitDraft(container: ContainerState, draft: Draft): void {
  const { keys: { changes }, concernsAllKeys } = draft;
  const keys = { [Symbol.iterator]: () => changes.keys() };
  draft.commit();
  try {
    replan(container, { keys, concernsAllKeys }, refuseChanges);
  } catch (thrown) {
    draft.undo();
    throw thrown instanceof InjectError ? thrown : explainFailure(thrown, container.owner);
  }
  draft.confirm();
}

/** A `useInstance` value is not the container's, unless its rule has a `dispose` option. */
function ownValues(container: ContainerState, rules: Declared[]): void {
  for (const rule of rules) {
    const { dispose, timeout } = rule.options;
    const value = rule.call!();
    markExternal(lineage(container).find(({ registry }) => registry.level === rule.level)!, value);
    if (dispose === undefined || claimOn(container, value)) continue;
    // It is owned whether or not anything asks for it.
    const plan = planFor(container, rule.isEntry ? rule : rule.key);
    addOwnedInstance(
      plan.container.owner,
      value,
      plan.cell,
      plan.cell,
      dispose,
      timeout ?? timeoutOf(plan),
    );
  }
}

function policyOf(container: ContainerState): Policy {
  return { strict: container.settings.strict, wouldGuess: (type) => wouldGuess(container, type) };
}

export function apply(container: ContainerState, modules: Module[]): void {
  if (container.isApplying) {
    throw invalid("apply modules", "this container is applying others", "Use rc.include(...)");
  }
  emit(container, "applying", modules);
  container.isApplying = true;
  try {
    const draft = new Draft(container.registry);
    const values = configure([draft], modules, policyOf(container));
    catchUp(container);
    commitDraft(container, draft);
    ownValues(container, values);
  } finally {
    container.isApplying = false;
  }
  emit(container, "applied", modules);
}

/** Applies modules to a new fork. Its ancestors are its own, and overrides reach them too. */
export function applyToFork(container: ContainerState, modules: Module[]): void {
  const drafts: Draft[] = [];
  for (const registry of lineage(container.registry).reverse()) {
    drafts.unshift(new Draft(registry, drafts[0]));
  }
  const values = configure(drafts, modules, policyOf(container));
  for (const draft of drafts) {
    draft.commit();
    draft.confirm();
  }
  ownValues(container, values);
}
