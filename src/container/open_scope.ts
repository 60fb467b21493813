// Opens scopes. What that takes for a kind is worked out once for each version of the rules.
import { invalid } from "../errors/failure.ts";
import { nameOf } from "../keys/key.ts";
import { openScope } from "../owners/owner.ts";
import { claimOn, own } from "../owners/ownership.ts";
import type { Owner } from "../owners/records.ts";
import { layoutOf, sweepAround } from "../owners/slots.ts";
import { type Context, contextOf, type ScopeSetup } from "../plan/records.ts";
import { planFor } from "../plan/plan.ts";
import { checkRole } from "../rules/checks.ts";
import { Draft } from "../rules/draft.ts";
import type { Kind } from "../rules/recipe.ts";
import { lookUp } from "../rules/registry.ts";
import { commit } from "./apply.ts";

export function checkKind(caller: string, kind: unknown): Kind {
  return checkRole(caller, kind, "scopeKind", "defineScope");
}

/** Teaches the container the kind's inputs if they are new to it, and notes which are owned. */
function createSetup(context: Context, kind: Kind): ScopeSetup {
  const draft = new Draft(context.registry);
  draft.learnKind(kind);
  if (draft.keys.changes.size > 0) commit(context, draft);
  const ownedInputs = kind.inputs.flatMap((key, index) => {
    const options = lookUp(context.registry, key).rule?.options;
    if (!options?.dispose) return [];
    const { need } = planFor(context, key);
    return {
      index,
      plan: planFor(context, context.shadows?.get(need)?.get(kind) ?? need),
      options,
    };
  });
  return { kind, version: context.version, layout: layoutOf(context, kind), ownedInputs };
}

function findSetup(parent: Owner, kind: unknown): ScopeSetup {
  const context = contextOf(parent);
  const setups = context.setups ??= new Map();
  if (setups.get(kind)?.version !== context.version) {
    setups.set(kind, createSetup(context, checkKind("createScope", kind)));
    sweepAround(parent);
  }
  return context.lastSetup = setups.get(kind);
}

function wrongInputs({ name, inputs }: Kind, count: number): Error {
  const wanted = inputs.map(nameOf).join(", ") || "none";
  const problem = `it takes ${inputs.length} input(s) and got ${count}`;
  return invalid(`open scope ${JSON.stringify(name)}`, problem, `Pass its inputs: ${wanted}`);
}

function ownInputs(scope: Owner, { ownedInputs }: ScopeSetup): void {
  for (const { index, plan: { cell, context }, options: { dispose, timeout } } of ownedInputs) {
    const input = scope.inputs![index];
    if (claimOn(context, input)) continue;
    own(scope, input, cell, cell, dispose, timeout ?? context.settings.timeout);
  }
}

/** The parent must be open. */
export function open(parent: Owner, kind: unknown, inputs: readonly unknown[]): Owner {
  const { lastSetup: last, version } = contextOf(parent);
  const isCurrent = last !== undefined && last.kind === kind && last.version === version;
  const setup = isCurrent ? last : findSetup(parent, kind);
  if (inputs.length !== setup.kind.inputs.length) throw wrongInputs(setup.kind, inputs.length);
  const scope = openScope(parent, setup.kind, inputs, setup.layout);
  if (setup.ownedInputs.length > 0) ownInputs(scope, setup);
  return scope;
}
