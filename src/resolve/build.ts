// A build is the making of one instance. The fields that can change are grouped under the file that
// looks after them.
import type { Failure } from "../errors/failure.ts";
import type { Owned, Owner, Pending, Signal } from "../owners/records.ts";
import type { Plan } from "../plan/records.ts";
import type { Site } from "../rules/recipe.ts";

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

/** The `enteredAt` of a build that is not on the call stack. */
export const NOT_ENTERED = -1;

export interface Build extends Site {
  readonly plan: Plan;
  /** Where the instance lives. For a transient, that is where it was asked for. */
  readonly owner: Owner;
  /** What a transient or a dependency form is made for. Others serve many, and have none. */
  readonly asker: Build | undefined;
  /** Whether the asker lists it as a dependency, and did not ask its `c` for it. */
  readonly isDeclared: boolean;
  /** The singleton or scoped plan that will hold on to the instance, which may be its own. */
  readonly keeper: Plan | undefined;

  // steps.ts, and outcome.ts if it fails
  stage: Stage;
  instance: unknown;
  /** What consumers get: the instance, or its outermost wrapper. */
  value: unknown;
  /** The time at which its construction began, if anyone listens for `built`. */
  startedAt: number | undefined;

  // make.ts
  /** How many hooks were running when it was last entered. */
  enteredAt: number;

  // open.ts
  /** The builds of its transient dependencies, by position. Whoever finishes it uses these. */
  parts: (Build | undefined)[] | undefined;

  // outcome.ts
  failure: Failure | undefined;
  hold: Hold | undefined;

  // charges.ts
  charges: (Owned | Signal)[] | undefined;

  // preparation.ts
  /** How many async requests and jobs count on it. */
  waiting: number;
  /** The construction of an async plan. */
  job: Pending | undefined;

  // time_out.ts
  isTimedOut: boolean;
}

/** Why an instance is not final yet, and may still be withdrawn. */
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
  asker: Build | undefined,
  keeper: Plan | undefined,
): Build {
  return {
    plan,
    owner,
    asker,
    isDeclared: asker !== undefined &&
      (asker.stage === GATHERING || asker.plan.rule.later !== undefined),
    keeper,
    stage: GATHERING,
    instance: undefined,
    value: undefined,
    startedAt: undefined,
    enteredAt: NOT_ENTERED,
    parts: undefined,
    failure: undefined,
    hold: undefined,
    charges: undefined,
    waiting: 0,
    job: undefined,
    isTimedOut: false,
  };
}

/** The nearest build above this one that has a key. */
export function keyedAsker({ asker }: Build): Build | undefined {
  return asker && asker.plan.key === undefined ? keyedAsker(asker) : asker;
}
