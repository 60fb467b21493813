// Finds the async constructions that a plan must wait for, and begins those that nobody has begun.
// It runs no user code. The rest is left to `resolve`, which builds it as late as `get` would.
import { Failure, withPath } from "../../errors/failure.ts";
import { recordUse, usedBy } from "../../owners/cell.ts";
import { findPath, reach } from "../../owners/graph.ts";
import { HARD, type Owner, type PendingWork } from "../../owners/records.ts";
import { buildInSlot, BUSY, isBuilt } from "../../owners/slots.ts";
import { currentPlan, depsOf, planIn } from "../../plan/follow.ts";
import { isAsync } from "../../plan/plan.ts";
import type { Plan } from "../../plan/records.ts";
import { CIRCULAR, MAX_DEPTH } from "../../plan/refusal.ts";
import { type Build, DONE, GATHERING, NOT_RUNNING } from "../build.ts";
import { openStored, openTransient, ownerOf, transientDepOf } from "../open_build.ts";
import { rollBack } from "../outcome.ts";
import { resolverOf } from "../resolve.ts";
import { plansAhead } from "../resolver.ts";
import { asyncDependenciesOf, cycleFailure } from "./async_dependencies.ts";
import { forgetBuiltDependencies, mayWait, mayWaitByNow } from "./async_dependencies.ts";

/** Ends a build that nothing waits for any more. No user sees it. */
const UNWANTED = new Failure("disposed", "its request has ended", "Ask again");

/** Has the cells of all that the plan is going to build record what they need. */
export function recordAhead(plan: Plan): void {
  plansAhead(plan).forEach(resolverOf);
}

/** An async transient is built for one consumer, so that consumer needs a build to keep it in. */
function hasAsyncTransients(plan: Plan): boolean {
  for (const position of positionsToVisit(plan, undefined)) {
    const dep = currentPlan(depsOf(plan)[position]!);
    if (dep.lifetime === "transient" && mayWaitByNow(dep)) return true;
  }
  return false;
}

/** The dependencies to look into. `waitsAt` knows neither of begun transients nor of new rules. */
function positionsToVisit(plan: Plan, build: Build | undefined): readonly number[] {
  const isKnown = !plan.isReplaced && build?.transientDeps === undefined;
  return isKnown ? asyncDependenciesOf(plan).waitsAt : [...depsOf(plan).keys()];
}

export function mayWaitForDependencies(build: Build): boolean {
  return positionsToVisit(build.plan, build).length > 0;
}

/** A release must learn what a successor leads to, which no request has told it. */
function planToPrepare(given: Plan, consumer: Plan): Plan {
  const plan = currentPlan(given);
  if (plan === given) return plan;
  recordAhead(plan);
  // New rules may lead back to a build that was begun under the old ones.
  const below = reach([plan.cell], (cell) => isBuilt(cell) ? [] : usedBy(cell, HARD));
  if (below.has(consumer.cell)) throw withPath(CIRCULAR, [consumer, plan, consumer]);
  recordUse(consumer.cell, plan.cell, HARD);
  return plan;
}

/** A plan whose dependencies are being looked into. */
interface Visit {
  readonly plan: Plan;
  readonly owner: Owner;
  readonly build: Build | undefined;
  /** How many keys lie above its dependencies. */
  readonly depth: number;
  readonly positions: readonly number[];
  /** How many of the positions have been looked into. */
  done: number;
  readonly outer: Visit | undefined;
}

/** What one async request, or one job, waits for. */
export class Preparation {
  /** Begins the job of an async build that lies this many keys deep. */
  readonly #beginJob: (build: Build, depth: number) => void;
  /** The builds that this counts on, in the order in which it met them. */
  readonly #wanted: Build[] = [];
  #waits: Build[] = [];
  #visit: Visit | undefined;
  #visited: Map<Plan, Owner> | undefined;

  constructor(beginJob: (build: Build, depth: number) => void) {
    this.#beginJob = beginJob;
  }

  /**
   * Prepares a plan that is asked for.
   *
   * @param build Its build, if it is a transient.
   * @returns The async builds to wait for. It may find more once those have finished.
   */
  ofRequest(plan: Plan, requester: Owner, build: Build | undefined): Build[] {
    if (build) this.#visitBuild(build, 0);
    else this.#visitStored(plan, requester, 0);
    return this.#walk();
  }

  /** The same for the dependencies of an async build. */
  ofJob(build: Build, depth: number): Build[] {
    this.#visitDeps(build.plan, build.owner, build, depth);
    return this.#walk();
  }

  /** Rolls back what was prepared and not built, unless another request counts on it too. */
  end(): void {
    for (let build; (build = this.#wanted.pop());) {
      const isIdle = build.stage === GATHERING && build.hooksAtEntry === NOT_RUNNING;
      if (--build.waiting === 0 && isIdle) rollBack(build, UNWANTED);
    }
  }

  /** Goes depth first, and not on the call stack, since chains can be long. */
  #walk(): Build[] {
    for (let visit; (visit = this.#visit) !== undefined;) {
      if (visit.done < visit.positions.length) {
        this.#visitDep(visit, visit.positions[visit.done++]!);
      } else {
        forgetBuiltDependencies(visit.plan);
        this.#visit = visit.outer;
      }
    }
    const waits = this.#waits;
    this.#waits = [];
    this.#visited = undefined;
    return waits;
  }

  /** @param above How many keys lie above the plan. */
  #visitDeps(plan: Plan, owner: Owner, build: Build | undefined, above: number): void {
    const depth = plan.key === undefined ? above : above + 1;
    const positions = positionsToVisit(plan, build);
    // This records what the plan needs, by which `planToPrepare` finds a way back to its build.
    resolverOf(plan);
    this.#visit = { plan, owner, build, depth, positions, done: 0, outer: this.#visit };
  }

  #visitDep({ plan, owner, build, depth }: Visit, position: number): void {
    const transient = build && transientDepOf(build, position);
    if (transient) return this.#visitBuild(transient, depth);
    const dep = planIn(owner, planToPrepare(depsOf(plan)[position]!, plan));
    // `resolve` reports a chain that is too long, as it does a scope that is not open.
    if (!mayWaitByNow(dep) || dep.key !== undefined && depth >= MAX_DEPTH) return;
    if (asyncDependenciesOf(dep).hasCycle) throw withPath(cycleFailure(dep), plan);
    if (dep.lifetime !== "transient") this.#visitStored(dep, owner, depth);
    else if (build) this.#visitBuild(openTransient(dep, owner, build, position), depth);
  }

  #visitStored(plan: Plan, requester: Owner, above: number): void {
    const owner = ownerOf(plan, requester);
    if (owner === undefined) return;
    const stored = owner.slots[plan.cell.slot];
    if (stored !== undefined && stored !== BUSY) return;
    // Nothing leads back to the top, and jobs are not looked into, so most walks need no map.
    if (above > 0 && !isAsync(plan)) {
      if (this.#visited?.get(plan) === owner) return;
      (this.#visited ??= new Map()).set(plan, owner);
    }
    if (stored === BUSY) {
      const build = buildInSlot(owner, plan.cell) as Build | undefined;
      if (build) this.#visitBuild(build, above);
    } else if (isAsync(plan) || hasAsyncTransients(plan)) {
      this.#visitBuild(openStored(plan, owner), above);
    } else this.#visitDeps(plan, owner, undefined, above);
  }

  #visitBuild(build: Build, above: number): void {
    const { plan, stage } = build;
    if (stage >= DONE) return;
    if (isAsync(plan)) {
      if (build.job === undefined) this.#beginJob(build, above);
      this.#waits.push(build);
    } else if (stage === GATHERING) {
      build.waiting++;
      this.#wanted.push(build);
      this.#visitDeps(plan, build.owner, build, above);
    }
  }
}

/**
 * Settles once all the async builds have finished, or with the first that fails.
 *
 * @param failToo Fails the job that waits, at once, and gives it.
 */
export function firstFailed(
  builds: Build[],
  failToo?: (failed: Build) => PendingWork,
): Promise<Build | undefined> {
  let left = builds.length;
  return new Promise((resolve) => {
    for (const build of builds) {
      build.job!.waiters.push(() => {
        if (left === 0) return;
        if (build.failure !== undefined) {
          left = 0;
          resolve(build);
          return failToo?.(build);
        }
        if (--left === 0) resolve(undefined);
      });
    }
  });
}

/** The failure of an async build, with the way to it from the plan that waited for it. */
export function failureBelow(top: Plan, { plan, failure }: Build): Failure {
  const next = (step: Plan) => step === top || !isAsync(step) ? depsOf(step).filter(mayWait) : [];
  const way = findPath(top, ({ cell }) => cell === plan.cell, next);
  return withPath(failure, way?.slice(0, -1) ?? top);
}
