// Makes the record behind a container.
import { reach } from "../owners/graph.ts";
import { createOwner } from "../owners/owner.ts";
import { sharedClaims } from "../owners/ownership.ts";
import type { Activity, Cell, Home, Planner } from "../owners/records.ts";
import { createLayout, isBuilt } from "../owners/slots.ts";
import { cellsOf, followChanges } from "../plan/change/catch_up.ts";
import type { Context, Settings } from "../plan/records.ts";
import { declaredDepsOf, planFor } from "../plan/plan.ts";
import type { Need } from "../rules/recipe.ts";
import { createRegistry, type Registry } from "../rules/registry.ts";

function lookAhead(home: Home, need: Need): Cell[] {
  const start = planFor(home as Context, need);
  const ahead = reach([start], (plan) => isBuilt(plan.cell) ? undefined : declaredDepsOf(plan));
  return [...ahead].map(({ cell }) => cell);
}

function forgetPlans(home: Home): void {
  const context = home as Context;
  context.plans.clear();
  context.answers =
    context.dependents =
    context.setups =
    context.lastSetup =
      undefined;
}

const PLANNER: Planner = { lookAhead, cellsOf, forgetPlans };

function createActivity({ jit }: Settings): Activity {
  const claims = sharedClaims();
  return {
    running: undefined,
    depth: 0,
    hooks: 0,
    taken: [],
    disposing: [],
    claims,
    loansBefore: claims.loans,
    hasSignals: false,
    hasLifecycles: false,
    stopping: undefined,
    transformed: undefined,
    mayCompile: jit,
  };
}

/** @param rules The registry that the new one is a copy of. */
export function createContext(settings: Settings, parent?: Context, rules?: Registry): Context {
  const context: { -readonly [Field in keyof Context]: Context[Field] } = {
    parent,
    settings,
    activity: parent?.activity ?? createActivity(settings),
    planner: PLANNER,
    owner: undefined!,
    registry: createRegistry(parent?.registry, rules),
    plans: new Map(),
    singletons: createLayout(),
    layouts: undefined,
    slotsFreed: 0,
    openScopes: 0,
    isAnnounced: false,
    unreported: undefined,
    listeners: undefined,
    isTimed: false,
    hasLateUses: false,
    borrowed: undefined,
    aliasing: undefined,
    shadows: undefined,
    answers: undefined,
    dependents: undefined,
    version: 0,
    retired: undefined,
    latestChange: undefined,
    seenChange: parent && followChanges(parent),
    isApplying: false,
    starting: undefined,
    hasStartedRoots: false,
    setups: undefined,
    lastSetup: undefined,
  };
  context.owner = createOwner(context, parent?.owner, []);
  return context;
}

/** The same rules with no instances, for the container and for each of its ancestors. */
export function forkContext(original: Context, settings: Settings): Context {
  const parent = original.parent && forkContext(original.parent, settings);
  const context = createContext(settings, parent, original.registry);
  context.borrowed = original.borrowed && { last: new WeakSet(), before: original.borrowed };
  return context;
}
