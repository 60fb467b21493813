// Opens scopes. What that takes for a kind is worked out once for each version of the rules.
import { invalid } from "../errors/failure.ts";
import { nameOf } from "../keys/key.ts";
import { openScope } from "../owners/owner.ts";
import { addOwnedInstance, claimOn } from "../owners/ownership.ts";
import type { Owner } from "../owners/records.ts";
import { dropFreedSlotsAround, layoutOf } from "../owners/slots.ts";
import { planFor } from "../plan/plan.ts";
import { containerOf, type ContainerState, type ScopeSetup } from "../plan/records.ts";
import { checkRole } from "../rules/checks.ts";
import { Draft } from "../rules/draft.ts";
import type { Kind } from "../rules/recipe.ts";
import { lookUp } from "../rules/registry.ts";
import { commitDraft } from "./apply.ts";

export function checkKind(caller: string, kind: unknown): Kind {
  return checkRole(caller, kind, "scopeKind", "defineScope");
}

/** Teaches the container the kind's inputs if they are new to it, and notes which are owned. */
function createSetup(container: ContainerState, kind: Kind): ScopeSetup {
  const draft = new Draft(container.registry);
  draft.learnKind(kind);
  if (draft.keys.changes.size > 0) commitDraft(container, draft);
  const ownedInputs = kind.inputs.flatMap((key, index) => {
    const options = lookUp(container.registry, key).rule?.options;
    if (!options?.dispose) return [];
    const { requested } = planFor(container, key);
    return {
      index,
      plan: planFor(container, container.shadows?.get(requested)?.get(kind) ?? requested),
      options,
    };
  });
  return { kind, version: container.version, layout: layoutOf(container, kind), ownedInputs };
}

function findSetup(parent: Owner, kind: unknown): ScopeSetup {
  const container = containerOf(parent);
  const setups = container.setups ??= new Map();
  if (setups.get(kind)?.version !== container.version) {
    setups.set(kind, createSetup(container, checkKind("createScope", kind)));
    dropFreedSlotsAround(parent);
  }
  return container.lastSetup = setups.get(kind);
}

function wrongInputs({ name, inputs }: Kind, count: number): Error {
  const wanted = inputs.map(nameOf).join(", ") || "none";
  const problem = `it takes ${inputs.length} input(s) and got ${count}`;
  return invalid(`open scope ${JSON.stringify(name)}`, problem, `Pass its inputs: ${wanted}`);
}

function ownInputs(scope: Owner, { ownedInputs }: ScopeSetup): void {
  for (const { index, plan: { cell, container }, options: { dispose, timeout } } of ownedInputs) {
    const input = scope.inputs![index];
    if (claimOn(container, input)) continue;
    addOwnedInstance(scope, input, cell, cell, dispose, timeout ?? container.settings.timeout);
  }
}

/** The parent must be open. */
export function open(parent: Owner, kind: unknown, inputs: readonly unknown[]): Owner {
  const { lastSetup: last, version } = containerOf(parent);
  const isCurrent = last !== undefined && last.kind === kind && last.version === version;
  const setup = isCurrent ? last : findSetup(parent, kind);
  if (inputs.length !== setup.kind.inputs.length) throw wrongInputs(setup.kind, inputs.length);
  const scope = openScope(parent, setup.kind, inputs, setup.layout);
  if (setup.ownedInputs.length > 0) ownInputs(scope, setup);
  return scope;
}
