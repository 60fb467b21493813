// Makes the record behind a container.
import { reach } from "../owners/graph.ts";
import { createOwner } from "../owners/owner.ts";
import { sharedClaims } from "../owners/ownership.ts";
import type { BaseContainerState, Cell, Family, Planner } from "../owners/records.ts";
import { createLayout, isBuilt } from "../owners/slots.ts";
import { cellsOf, followChanges } from "../plan/change/catch_up.ts";
import { declaredDepsOf } from "../plan/follow.ts";
import { planFor } from "../plan/plan.ts";
import type { ContainerState, Settings } from "../plan/records.ts";
import type { Resolvable } from "../rules/recipe.ts";
import { createRegistry, type Registry } from "../rules/registry.ts";

function lookAhead(container: BaseContainerState, dependency: Resolvable): Cell[] {
  const start = planFor(container as ContainerState, dependency);
  const ahead = reach([start], (plan) => isBuilt(plan.cell) ? undefined : declaredDepsOf(plan));
  return [...ahead].map(({ cell }) => cell);
}

function forgetPlans(base: BaseContainerState): void {
  const container = base as ContainerState;
  container.plans.clear();
  container.answers =
    container.dependents =
    container.setups =
    container.lastSetup =
      undefined;
}

const PLANNER: Planner = { lookAhead, cellsOf, forgetPlans };

function createFamily({ jit }: Settings): Family {
  const claims = sharedClaims();
  return {
    running: undefined,
    depth: 0,
    hooks: 0,
    taken: [],
    disposing: [],
    claims,
    handOutsBefore: claims.handOuts,
    hasSignals: false,
    hasLifecycles: false,
    stopping: undefined,
    transformed: undefined,
    mayCompile: jit,
  };
}

/** @param rules The registry that the new one is a copy of. */
export function createContainerState(
  settings: Settings,
  parent?: ContainerState,
  rules?: Registry,
): ContainerState {
  const container: { -readonly [Field in keyof ContainerState]: ContainerState[Field] } = {
    parent,
    settings,
    family: parent?.family ?? createFamily(settings),
    planner: PLANNER,
    owner: undefined!,
    registry: createRegistry(parent?.registry, rules),
    plans: new Map(),
    singletons: createLayout(),
    layouts: undefined,
    slotsFreed: 0,
    openScopes: 0,
    isAnnounced: false,
    unreportedErrors: undefined,
    listeners: undefined,
    isTimed: false,
    hasLateUses: false,
    external: undefined,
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
  container.owner = createOwner(container, parent?.owner, []);
  return container;
}

/** The same rules with no instances, for the container and for each of its ancestors. */
export function forkContainerState(original: ContainerState, settings: Settings): ContainerState {
  const parent = original.parent && forkContainerState(original.parent, settings);
  const container = createContainerState(settings, parent, original.registry);
  container.external = original.external && { last: new WeakSet(), before: original.external };
  return container;
}
