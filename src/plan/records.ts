// A container's plans. A plan says all that one container knows about one dependency, and `get`,
// `getAsync`, `validate` and `getGraph` all read the same ones, so they cannot disagree.
import type { Failure } from "../errors/failure.ts";
import type { Key } from "../keys/types.ts";
import type { BaseContainerState, Cell, Lifetime, Owner, SlotLayout } from "../owners/records.ts";
import type { Declared, DeclaredManifest, InjectionPoint, Kind, Recipe } from "../rules/recipe.ts";
import type { Resolvable } from "../rules/recipe.ts";
import type { Registry, Transform, Wrapper } from "../rules/registry.ts";
import type { RuleOptions, SimpleContainer } from "../rules/types.ts";

/** What builds a plan's value: a recipe, with what its registration or the engine adds to it. */
export interface Rule extends Recipe, Partial<Omit<Declared, keyof Recipe>> {
  /** The container that resolves `deps`, if it is not the one that planned the rule. */
  readonly from?: ContainerState;
  /** For a scope's input: the kinds of scope that supply it. */
  readonly inputOf?: readonly Kind[];
  /** Its position among the inputs of the first of those kinds. */
  readonly inputAt?: number;
}

/** How one container gets the value of one dependency. A change of rules makes a new plan. */
export interface Plan {
  readonly container: ContainerState;
  /** What was asked for, and what the plan is remembered under: a key, an entry or a form. */
  readonly requested: Resolvable;
  /** Absent for a dependency form. */
  readonly key: Key | undefined;
  readonly rule: Rule;
  /** The rule's options, over those of `manifest`. */
  readonly options: RuleOptions;
  /** The manifest of the class that it constructs. */
  readonly manifest: DeclaredManifest | undefined;
  readonly lifetime: Lifetime;
  readonly cell: Cell;
  readonly dependencies: readonly Resolvable[];
  readonly transforms: readonly Transform[] | undefined;
  readonly wrappers: readonly Wrapper[] | undefined;
  /** Why it cannot be built. */
  readonly fault: Failure | undefined;
  /** The other keys whose rules were looked at to make it. */
  readonly reads: readonly Key[] | undefined;
  /** For an `addRule` entry: the lists that it is part of. */
  readonly lists: readonly unknown[] | undefined;

  // What follows from the above, and is worked out when it is first needed.
  /** The plans of `dependencies`. See `depsOf` in plan.ts. */
  deps: readonly Plan[] | undefined;
  /** See resolve/async/async_dependencies.ts. */
  asyncDependencies: AsyncDependencies | undefined;
  resolver: ResolverStub | undefined;

  /** Set by replan.ts. Whoever still holds the plan then asks for its successor. */
  isReplaced: boolean;
}

/** The part of a resolver that any file may use. See resolve/resolver.ts for the rest. */
export interface ResolverStub {
  /** How many of the plan's builds have become final. */
  published: number;
}

/** What an async request has ahead of it when it comes to a plan. */
export interface AsyncDependencies {
  /** Whether the plan, or anything below it, is async. */
  readonly mayWait: boolean;
  /** Whether it leads into a cycle. */
  readonly hasCycle: boolean;
  /** The positions of the dependencies that may wait. */
  readonly waitsAt: readonly number[];
}

/** A general rule's answer for one key, and the keys whose rules the conditions looked at. */
export interface Answer {
  readonly rule: Declared | undefined;
  readonly reads: readonly Key[];
}

/** What has made a container's plans stale, for its children to catch up with. */
export interface Change {
  readonly keys: Iterable<Key>;
  /** Whether a general rule or a general transform has changed. */
  readonly concernsAllKeys?: boolean;
  /** Whether instances were released. */
  readonly releases?: boolean;
}

/** A container holds only the latest change, so those that no child still needs are collected. */
export interface ChangeLog {
  readonly change: Change;
  next: ChangeLog | undefined;
}

/** Finds the plans that a change makes stale. See dependents.ts. */
export interface Dependents {
  readonly byKey: Map<Key, Set<Plan>>;
  /** The plans that any change makes stale. */
  readonly fragile: Set<Plan>;
  /** The plans that were made or linked since the index was last used. */
  readonly unindexed: Plan[];
}

/** What opening a scope of one kind takes, under one version of the rules. */
export interface ScopeSetup {
  readonly kind: Kind;
  readonly version: number;
  readonly layout: SlotLayout;
  /** The inputs whose rule has a `dispose` option. */
  readonly ownedInputs: readonly { index: number; plan: Plan; options: RuleOptions }[];
}

/** What makes a fork an isolated one. See container/isolate.ts. */
export interface Isolation {
  /** How many ancestors the fork has. It builds all by itself, and shares nothing with those. */
  readonly level: number;
  /** Whether real scoped keys live in the container. They do unless a scope's input is real. */
  readonly dropsScopes: boolean;
  /** The rule that gives the key's fake, unless the key, or that entry of it, is real. */
  fakeRuleFor(registry: Registry, key: Key, dependency: Resolvable): Declared | undefined;
  /** What `all(key)` gives. */
  entriesOf(registry: Registry, key: Key): readonly Resolvable[];
}

/** What a container hands down to its children and forks. */
export interface Settings {
  readonly strict: boolean;
  readonly jit: boolean;
  /** After how many builds a plan gets a generated function. */
  readonly hotAfter: number;
  readonly timeout: number;
  readonly currentScope: (() => Owner | undefined) | undefined;
  readonly isolation: Isolation | undefined;
  /** Makes the `c` that lambdas get. */
  readonly view: (owner: Owner, consumer?: InjectionPoint) => SimpleContainer;
  /** Present in the fork of a trial run. */
  readonly trial?: {
    /** Hears of each function that a `lazy`, a `lazyAsync` or a `provider` gives. */
    onDeferred(holder: InjectionPoint, resolve: () => unknown): void;
  };
}

/** A container: its rules, and what has been worked out from them. */
export interface ContainerState extends BaseContainerState {
  readonly parent: ContainerState | undefined;
  readonly settings: Settings;
  readonly registry: Registry;

  // plan.ts
  /** A child's includes the plans of the singletons that it shares with its ancestors. */
  readonly plans: Map<Resolvable, Plan>;
  /** The rules whose lifetime is being worked out from an alias's target. */
  aliasing: Set<Resolvable> | undefined;

  // shadows.ts
  /** For each dependency that a scope's input shadows, what to resolve in each kind of scope. */
  shadows: Map<Resolvable, Map<Kind, Resolvable>> | undefined;

  // lookup.ts
  answers: Map<Key, Answer> | undefined;

  // dependents.ts
  dependents: Dependents | undefined;

  // replan.ts and catch_up.ts
  /** Counts changes to the rules, its ancestors' included. */
  version: number;
  /** While plans are being replaced: those that have instances, whose cells are handed on. */
  retired: Map<Resolvable, Plan> | undefined;
  latestChange: ChangeLog | undefined;
  /** The last of its parent's changes that it has caught up with. */
  seenChange: ChangeLog | undefined;

  // container/apply.ts
  isApplying: boolean;

  // container/start.ts
  /** The latest call of `start` that has hooks to run, until it has ended. */
  starting: Promise<void> | undefined;
  /** Whether `start` was given roots, and so has left the rest unbuilt. */
  hasStartedRoots: boolean;

  // container/open_scope.ts
  setups: Map<Kind, ScopeSetup> | undefined;
  lastSetup: ScopeSetup | undefined;
}

/** The layer below knows nothing of rules and plans, so it has the state by its base type. */
export function containerOf({ container }: Owner): ContainerState {
  return container as ContainerState;
}
