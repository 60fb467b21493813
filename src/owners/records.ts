// Where instances live and who answers for them. These records refer to each other, so they are
// declared together. The fields that can change are grouped under the file that looks after them.
// docs/architecture.md has the glossary.
import type { Key } from "../keys/types.ts";
import type { Chain } from "../rules/chain.ts";
import type { Callback, Kind, Resolvable } from "../rules/recipe.ts";
import type { RuleOptions } from "../rules/types.ts";

export const OPEN = 0;
/** A container's `disposing` listeners are running. It can still be used. */
export const ANNOUNCING = 1;
/** Its disposers are running. Only what it has injected, such as a `provider`, still works. */
export const DISPOSING = 2;
export const DISPOSED = 3;
export type State = typeof OPEN | typeof ANNOUNCING | typeof DISPOSING | typeof DISPOSED;

/** A container or a scope, as the place where its singletons or scoped instances live. */
export interface Owner {
  readonly container: BaseContainerState;
  /** The scope or container that it was opened in, or a child container's parent. */
  readonly parent: Owner | undefined;
  /** Absent for a container. */
  readonly kind: Kind | undefined;
  readonly inputs: readonly unknown[] | undefined;
  /** The object by which users know it. That object's constructor sets this. */
  publicObject: unknown;

  // slots.ts
  readonly slots: unknown[];
  slotsFreedSeen: number;

  // duties.ts
  newestDuty: Duty | undefined;
  /** Counts the instances that it was given to dispose, and any duty added during its disposal. */
  acquired: number;
  /** Its place among its parent's duties, while it has any of its own. */
  entry: InnerOwner | undefined;

  // dispose.ts
  state: State;
  /** Settles when its async disposal has ended. Its errors are for the first caller alone. */
  disposal: Promise<void> | undefined;
}

/**
 * The part of a container's state that is about instances. Its scopes share it. `ContainerState` in
 * plan/records.ts adds the rules and the plans.
 */
export interface BaseContainerState {
  readonly parent: BaseContainerState | undefined;
  readonly family: Family;
  readonly planner: Planner;
  /** The container itself, which holds the singletons. */
  readonly owner: Owner;

  // slots.ts
  readonly singletons: SlotLayout;
  layouts: Map<Kind, SlotLayout> | undefined;
  slotsFreed: number;

  // owner.ts and dispose.ts
  /**
   * How many scopes were opened straight from the container and are not yet disposed. One that is
   * just dropped counts for good, since nothing shows that its instances are out of use.
   */
  openScopes: number;
  isAnnounced: boolean;

  // disposal/teardown.ts
  /** What went wrong in disposals that no caller waited for, for `container.dispose` to throw. */
  unreportedErrors: DisposalError[] | undefined;

  // events.ts
  listeners: Map<string, Set<Callback>> | undefined;
  /** Whether anyone listens for `built`. */
  isTimed: boolean;

  // cell.ts
  /** Whether anything gets a dependency after its construction, which upsets the disposal order. */
  hasLateUses: boolean;

  // ownership.ts
  /**
   * Disposable objects that are not the container's: `useInstance` values, and some wrappers. The
   * last set is its own, and those before it are of the containers that it is a fork of.
   */
  external: Chain<WeakSet<object>> | undefined;
}

/** What disposal needs from the layers above this one. */
export interface Planner {
  /** The cells that a `lazy` or a `provider` of this dependency would reach if it were called. */
  lookAhead(container: BaseContainerState, dependency: Resolvable): Iterable<Cell>;
  /** The cells of a container's own plans. */
  cellsOf(container: BaseContainerState): Iterable<Cell>;
  /** Lets go of the plans of a container that is disposed. */
  forgetPlans(container: BaseContainerState): void;
}

/**
 * What a root container shares with its children and scopes. Above all, that is what is on the call
 * stack: a constructor may ask any of them for more, and that request must know where it is.
 */
export interface Family {
  /** Whose constructor, factory, lambda or hook is running. Absent outside a request. */
  running: Cell | undefined;
  /** How many keys deep the request is. */
  depth: number;
  /** How many calls of user code that come after a construction are running: see `runHook`. */
  hooks: number;
  /** The builds on hold that the running constructions have taken. See resolve/cycles/hold.ts. */
  readonly taken: object[];
  /** The instances whose disposers are running. */
  readonly disposing: OwnedInstance[];
  /** See ownership.ts. */
  readonly claims: Claims;
  /** The number of hand-outs in `claims` when the request began. */
  handOutsBefore: number;
  /** Whether any `abortSignal()` was ever injected. If not, disposal need not look for one. */
  hasSignals: boolean;
  /** Whether anything with a `start` or `stop` hook was ever built. */
  hasLifecycles: boolean;
  /** The releases that have `stop` hooks to run, which a `start` waits for. They never reject. */
  stopping: Set<Promise<unknown>> | undefined;
  /** Which objects each transform has run on. See resolve/transform.ts. */
  transformed: WeakMap<object, WeakMap<object, object>> | undefined;
  /** False if `jit` is off, or code generation has been refused. */
  mayCompile: boolean;
}

/** Which owner is to dispose which object. The first to claim an object keeps it. */
export interface Claims {
  readonly owned: WeakMap<object, OwnedInstance>;
  /** For an external object, the value of `handOuts` when a container last handed it out. */
  readonly handedOutAt: WeakMap<object, number>;
  handOuts: number;
}

/** How the slots of a container, or those of its scopes of one kind, are numbered. */
export interface SlotLayout {
  size: number;
  readonly free: number[];
  /** For each slot, the container's `slotsFreed` when it was last freed. */
  readonly freedAt: number[];
}

export type Lifetime = "singleton" | "transient" | Kind;

/** Needed for its construction. */
export const HARD = 0;
/** Got afterwards, by a transform or a `lazy`. */
export const LATE = 1;
/** Got afterwards, and got anew each time. */
export const PROVIDED = 2;
/** Put into the instance by a transform on another key, such as an alias. */
export const INDIRECT = 3;
export type Strength = typeof HARD | typeof LATE | typeof PROVIDED | typeof INDIRECT;

/**
 * The instances that one container makes for one key: where they are stored, and what they were
 * built on. A plan may be replaced while they live, and then its successor takes over the cell.
 */
export interface Cell {
  readonly container: BaseContainerState;
  readonly key: Key | undefined;
  readonly lifetime: Lifetime;
  /**
   * "entry" is for `addRule`, "form" for a dependency such as `lazy(X)` or `all(X)` that a rule
   * lists, and "one-off" for a plan that is made for a single request.
   */
  readonly role: "key" | "entry" | "form" | "one-off";
  readonly isAsync: boolean;

  // slots.ts
  readonly slot: number;
  hasSlot: boolean;
  /** Above zero once an instance is stored or under way. A scope that ends does not lower it. */
  instances: number;
  /** A finished singleton: all that a repeated `get` reads. */
  cachedSingleton: unknown;

  // cell.ts
  /** What it was declared to need when it was first built. */
  dependencies: readonly Cell[] | undefined;
  /** What it got beyond that. */
  uses: Map<Cell, Strength> | undefined;
  /** What its `lazy` or `provider` is declared to give. */
  lazyDependencies: Set<Resolvable> | undefined;

  // lifecycle.ts
  lifecycle: Lifecycle | undefined;

  // resolve/async/time_out.ts
  /** Once a try has timed out: what its factory has delivered in time since, and to which owner. */
  delivered: WeakMap<object, Owner> | undefined;

  // container/start.ts
  /** Whether a failed `start` will release it, once what is in flight has settled. */
  isBeingUndone: boolean;

  // release.ts
  isReleased: boolean;
  /** How many releases wait for the requests that were in flight on it. */
  draining: number;
}

/** A singleton that has a `start` or a `stop` hook. */
export interface Lifecycle {
  readonly cell: Cell;
  readonly instance: unknown;
  readonly options: RuleOptions;
  readonly timeout: number;
  /** It is "spent" once its `stop` hook has begun, or its start has failed or been undone. */
  state: "built" | "started" | "spent";
  /** The duty to run its `stop` hook. */
  stop: OwnedInstance | undefined;
}

/** Something that an owner must see to before it ends. */
export type Duty = OwnedInstance | PendingWork | OwnedSignal | InnerOwner;

interface Listed {
  owner: Owner;
  older: Duty | undefined;
  newer: Duty | undefined;
  isListed: boolean;
}

/** A duty that comes from building something. */
export interface CellDuty extends Listed {
  readonly cell: Cell;
  /** The nearest singleton or scoped key that it was built for, which may be its own. */
  readonly retainer: Cell | undefined;
}

/** An instance to dispose, or to stop. It stays listed until its disposer has settled. */
export interface OwnedInstance extends CellDuty {
  readonly type: "owned";
  /** Whether `dispose` runs a `stop` hook. The `instance` is then a {@linkcode Lifecycle}. */
  readonly isStop: boolean;
  readonly instance: unknown;
  timeout: number;
  /** The `dispose` option. Without one, the instance's own method is called. */
  dispose: ((instance: unknown) => unknown) | undefined;
  /** Whether something else may hold the instance, so that a failure must not dispose it. */
  mayBeShared: boolean;
  /** Whether its construction has timed out, and may still be at work on it. */
  isAbandoned: boolean;
  hasBegun: boolean;
  /** Settles when an async disposer has, and never rejects. */
  disposal: Promise<void> | undefined;
}

/** An async construction in flight, a `start` hook that is running, or a request that waits. */
export interface PendingWork extends CellDuty {
  readonly type: "job" | "start" | "request";
  /** Has the cells of all that it is going to build record what they need. */
  readonly recordAhead: () => void;
  /** One that fails in turn gives its own job, to be settled in the same go. */
  readonly waiters: (() => PendingWork | void)[];
}

/** An `abortSignal()` to abort. */
export interface OwnedSignal extends CellDuty {
  readonly type: "signal";
  readonly controller: { abort(): void };
}

/** A scope or a child that has duties of its own. */
export interface InnerOwner extends Listed {
  readonly type: "inner";
  readonly inner: Owner;
}

/** What a disposer or a listener threw, and who that was. */
export interface DisposalError {
  readonly culprit: string;
  readonly error: unknown;
}
