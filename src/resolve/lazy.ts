// The functions that `lazy`, `lazyAsync` and `provider` give, which ask long after their own build.
import { toFailure, withPath } from "../errors/failure.ts";
import type { Dependency } from "../keys/types.ts";
import { reach } from "../owners/graph.ts";
import { closedAround, disposedFailure, isWithin } from "../owners/owner.ts";
import { DISPOSING, LATE, type Owner, PROVIDED } from "../owners/records.ts";
import { kindsOf, passesScope, refuseCaptive } from "../plan/captive.ts";
import { declaredDepsOf } from "../plan/follow.ts";
import { canAsk, planFor } from "../plan/plan.ts";
import { containerOf, type ContainerState, type Plan } from "../plan/records.ts";
import { isShadowed, shadowIn } from "../plan/shadows.ts";
import type { Resolvable } from "../rules/recipe.ts";
import { requestAsync } from "./async/request.ts";
import { type Build, FAILED } from "./build.ts";
import { takeValue } from "./cycles/hold.ts";
import { explainFailure } from "./explain.ts";
import { ensureReady, handToCaller, request } from "./request.ts";

/** A disposer may still call what it was given. */
function readyPlan(owner: Owner, dependency: Dependency): Plan {
  ensureReady(owner, DISPOSING);
  return planFor(containerOf(owner), dependency);
}

function takeAgain(source: Build, holder: Build): unknown {
  try {
    return handToCaller(source.plan, holder.owner, takeValue(source));
  } catch (thrown) {
    throw explainFailure(thrown, holder.owner, holder);
  }
}

export function resolveOnce(holder: Build, dependency: Dependency): () => unknown {
  refuseCaptive(holder.plan, holder.retainer);
  let isKnown = false;
  let value: unknown;
  /** The build of a value that was on hold, and so may have been rolled back since. */
  let source: Build | undefined;
  return () => {
    if (isKnown && source?.stage !== FAILED) {
      return source?.hold ? takeAgain(source, holder) : value;
    }
    const { owner } = holder;
    const { taken } = owner.container.family;
    const takenBefore = taken.length;
    value = request(readyPlan(owner, dependency), owner, holder, LATE);
    source = taken.length > takenBefore ? taken.at(-1) as Build : undefined;
    isKnown = true;
    return value;
  };
}

export function resolveOnceAsync(holder: Build, dependency: Dependency): () => Promise<unknown> {
  refuseCaptive(holder.plan, holder.retainer);
  const { owner } = holder;
  const ask = async () => await requestAsync(readyPlan(owner, dependency), owner, holder);
  let result: Promise<unknown> | undefined;
  return () =>
    result ??= ask().catch((error) => {
      result = undefined;
      throw error;
    });
}

/** What a `provider` knows of its dependency, under one version of the rules. */
interface ScopeUse {
  readonly version: number;
  /** Whether it reads a scope, or has a lambda, a wrapper or a transform that might. */
  readonly mayNeedScope: boolean;
  /** The keys in it that the inputs of some scopes shadow. */
  readonly shadowed: readonly Resolvable[];
}

function findScopeUse(container: ContainerState, top: Plan): ScopeUse {
  const plans = [...reach([top], (plan) => passesScope(plan) ? declaredDepsOf(plan) : [])];
  return {
    version: container.version,
    mayNeedScope: plans.some((plan) =>
      kindsOf(plan).length > 0 || plan.lifetime === "transient" && canAsk(plan)
    ),
    shadowed: plans.map(({ requested }) => requested).filter((one) => isShadowed(container, one)),
  };
}

/** A current scope that has ended counts as none. If the plan cannot do without, it is to blame. */
function requestAfter(ended: Owner, plan: Plan, holder: Build): unknown {
  try {
    return request(plan, holder.owner, holder, PROVIDED);
  } catch (error) {
    const { code, trail } = toFailure(error);
    throw code === "no-scope"
      ? explainFailure(withPath(disposedFailure(ended), trail), ended)
      : error;
  }
}

export function resolveEachTime(holder: Build, dependency: Dependency): () => unknown {
  refuseCaptive(holder.plan, holder.retainer);
  const { owner } = holder;
  const container = containerOf(owner);
  const { currentScope } = container.settings;
  if (!currentScope) return () => request(readyPlan(owner, dependency), owner, holder, PROVIDED);
  let use: ScopeUse | undefined;
  /** The holder, but what it asks for belongs to the running request and not to the singleton. */
  let follower: Build | undefined;
  return () => {
    const plan = readyPlan(owner, dependency);
    if (use?.version !== container.version) use = findScopeUse(container, plan);
    const scope = use.mayNeedScope || use.shadowed.length > 0 ? currentScope() : undefined;
    const follows = scope !== undefined && isWithin(scope, owner) &&
      (use.mayNeedScope || use.shadowed.some((one) => shadowIn(scope, one) !== one));
    if (!follows) return request(plan, owner, holder, PROVIDED);
    const ended = closedAround(scope, DISPOSING);
    if (ended) return requestAfter(ended, plan, holder);
    follower ??= { ...holder, retainer: undefined };
    return request(readyPlan(scope, dependency), scope, follower, PROVIDED);
  };
}
