// A build is the making of one instance. The fields that can change are grouped under the file that
// looks after them.
import type { Failure } from "../errors/failure.ts";
import type { OwnedInstance, OwnedSignal, Owner, PendingWork } from "../owners/records.ts";
import type { Plan } from "../plan/records.ts";
import type { InjectionPoint } from "../rules/recipe.ts";

/** It is getting the values of its dependencies. */
export const GATHERING = 0;
/** Its constructor, factory or lambda is running. */
export const CONSTRUCTING = 1;
/** The instance exists, and is going through its hooks. */
export const FINISHING = 2;
export const DONE = 3;
export const FAILED = 4;
export type Stage =
  | typeof GATHERING
  | typeof CONSTRUCTING
  | typeof FINISHING
  | typeof DONE
  | typeof FAILED;

/** The `hooksAtEntry` of a build that is not on the call stack. */
export const NOT_RUNNING = -1;

export interface Build extends InjectionPoint {
  readonly plan: Plan;
  /** Where the instance lives. For a transient, that is where it was asked for. */
  readonly owner: Owner;
  /** What a transient or a dependency form is made for. Others serve many, and have none. */
  readonly consumer: Build | undefined;
  /** Whether the consumer lists it as a dependency, and did not ask its `c` for it. */
  readonly isDeclared: boolean;
  /** The singleton or scoped plan that will hold on to the instance, which may be its own. */
  readonly retainer: Plan | undefined;

  // steps.ts, and outcome.ts if it fails
  stage: Stage;
  instance: unknown;
  /** What consumers get: the instance, or its outermost wrapper. */
  value: unknown;
  /** The time at which its construction began, if anyone listens for `built`. */
  startedAt: number | undefined;
  /** What its `initAsync` returned. */
  initialising: unknown;

  // resolve.ts
  /** How many hooks were running when `runBuild` was last called on it. */
  hooksAtEntry: number;

  // open_build.ts
  /** The builds of its transient dependencies, by position. Whoever finishes it uses these. */
  transientDeps: (Build | undefined)[] | undefined;

  // outcome.ts
  failure: Failure | undefined;

  // cycles/hold.ts, and outcome.ts when it is published
  hold: Hold | undefined;

  // dispose_on_failure.ts
  disposeOnFailure: (OwnedInstance | OwnedSignal)[] | undefined;

  // async/preparation.ts
  /** How many async requests and jobs count on it. */
  waiting: number;
  /** The construction of an async plan. */
  job: PendingWork | undefined;

  // async/time_out.ts
  isTimedOut: boolean;
}

/** Why an instance is not final yet, and may still be rolled back. */
export interface Hold {
  /** The instances that it has taken and that are not final. */
  readonly held: Build[];
  /** Those that have taken it. */
  readonly holders: Build[];
  /** Its deferred transforms that are yet to run. */
  readonly deferred: Step[];
}

export type Step = (build: Build) => void;

export function createBuild(
  plan: Plan,
  owner: Owner,
  consumer: Build | undefined,
  retainer: Plan | undefined,
): Build {
  return {
    plan,
    owner,
    consumer,
    isDeclared: consumer !== undefined &&
      (consumer.stage === GATHERING || consumer.plan.rule.lazyDependency !== undefined),
    retainer,
    stage: GATHERING,
    instance: undefined,
    value: undefined,
    startedAt: undefined,
    initialising: undefined,
    hooksAtEntry: NOT_RUNNING,
    transientDeps: undefined,
    failure: undefined,
    hold: undefined,
    disposeOnFailure: undefined,
    waiting: 0,
    job: undefined,
    isTimedOut: false,
  };
}

/** The nearest build above this one that has a key. */
export function keyedConsumer({ consumer }: Build): Build | undefined {
  return consumer && consumer.plan.key === undefined ? keyedConsumer(consumer) : consumer;
}
