// The engine's records. They refer to each other, so they are declared together.
import type { Failure } from "../errors/failure.ts";
import type { Class, Dependency, Key } from "../keys/types.ts";
import type {
  Callback,
  Declared,
  DeclaredGeneralRule,
  DeclaredManifest,
  KindData,
  Registry,
  RuleData,
  Transform,
  Wrapper,
} from "../rules/registry.ts";
import type { RuleOptions, SimpleContainer } from "../rules/types.ts";

/** A class, once the compiler has checked its arguments against the manifest. */
export type Constructor = new (...args: unknown[]) => unknown;

/** What a plan can be asked for by. An `addRule` entry has no key of its own, so it is its own. */
export type Need = Dependency | Declared | Recipe;

/**
 * How a rule or a dependency form makes its value from its dependencies: with `type`, `call` or
 * `bind`. Helpers bring their own behaviour in these fields, so a bundler drops the unused ones.
 */
export interface Recipe extends RuleData {
  readonly module?: string | undefined;
  /** Without these, a constructor takes what its class's one manifest lists. */
  readonly deps?: readonly Need[] | ((context: Context) => readonly Need[]) | undefined;
  /** The container that resolves `deps`, if it is not the one that planned the recipe. */
  readonly from?: Context;
  /** Like `call`, for a recipe that must know where and for whom it builds. */
  readonly bind?: (build: Build) => unknown;
  /** What the value resolves when it is called: the dependency of a `lazy` or a `provider`. */
  readonly later?: Need | undefined;
  /** Whether what `call` returns is awaited. */
  readonly async?: boolean;
  /** Whether the result is the container's to dispose. By default only constructors' and lambdas'. */
  readonly owns?: boolean;
  /** The class that an assisted constructor makes when it is called. */
  readonly assists?: Class;
  /** Present if the recipe is a manifest. */
  readonly overloads?: DeclaredManifest["overloads"];
  /** A short cut past `bind`. */
  readonly shortcut?: ((plan: Plan) => Shortcut) | undefined;
  /** For a scope input that no rule supplies: the kinds of scope that do. */
  readonly kinds?: readonly KindData[] | undefined;
}

export interface GeneralRecipe extends DeclaredGeneralRule {
  match(context: Context, key: Key): Recipe | undefined;
}

export interface Kind extends KindData {
  /** The rule for one of its inputs. */
  input(context: Context, key: Key): Declared;
  /** Where scopes of this kind keep the instance of `id`. */
  slot(context: Context, id: Need): number;
  /** Finds the scope of this kind that owns the plan's instance, or throws. */
  find(plan: Plan, owner: Owner, keeper: Plan | undefined): Owner;
  /** Tells `captive` from `no-scope`, once it is known where the request began. */
  reconsider(failure: Failure, asked: Owner): Failure;
  open(parent: Owner, inputs: unknown[]): Owner;
  /** The open scope of this kind for an object, as the user sees it, which `face` makes. */
  scopeFor<Face>(context: Context, object: unknown, face: (scope: Owner) => Face): Face;
}

/** What a family of containers shares. */
export interface Settings {
  readonly strict: boolean;
  readonly jit: boolean;
  /** After how many requests a plan gets a short cut. */
  readonly hotAfter: number;
  readonly currentScope: (() => Owner | undefined) | undefined;
  /** Makes the `c` that lambdas get. */
  readonly view: (owner: Owner, asker?: Build) => SimpleContainer;
}

/** A container: its rules and what has been worked out from them. */
export interface Context {
  readonly parent: Context | undefined;
  readonly settings: Settings;
  /** Holds the singletons. */
  owner: Owner;
  registry: Registry;
  readonly plans: Map<Need, Plan>;
  /** Whatever is derived from the rules, until they change. */
  memo?: Map<unknown, unknown> | undefined;
  /** Counts changes to the rules, its ancestors' included. */
  version: number;
  /** The parent's version that this container has caught up with. */
  parentVersion: number;
  openScopes: number;
  layouts?: Map<Kind, Layout>;
  listeners?: Map<string, Set<Callback>>;
  /** Whether anyone listens for `built`. */
  timed: boolean;
  /** The layout of the scope that was opened last, which saves looking it up. */
  lastLayout: Layout | undefined;
  /** Whether anything got a dependency after its construction, which upsets the disposal order. */
  hasLateUses?: boolean;
  /** Whether an `apply` is running. */
  applying?: boolean;
  /** What disposers threw during a roll-back, which had an error of its own to throw. */
  unreported?: unknown[];
}

/** What the scopes of one kind share within one container. */
export interface Layout {
  readonly kind: Kind;
  readonly slots: Map<Need, number>;
  size: number;
  /** The container's version when `adopt` was worked out. */
  version: number;
  /** Takes over the inputs whose rule has a `dispose` option. */
  adopt: ((scope: Owner) => void)[];
  readonly byObject: WeakMap<object, [scope: Owner, face: unknown]>;
}

/** A container or a scope, as a place where instances live. */
export interface Owner {
  readonly context: Context;
  readonly parent: Owner | undefined;
  /** Absent for a container. */
  readonly kind: Kind | undefined;
  readonly inputs: readonly unknown[] | undefined;
  /** Finished instances, by their plan's slot. */
  readonly slots: unknown[];
  /** Instances that are under way or that wait for others, by their plan's slot. */
  builds: (Build | undefined)[] | undefined;
  unfinished: number;
  /** Present only while there is something to dispose or to wait for. */
  duties: Duties | undefined;
  /** Set when disposal starts. */
  closing: Promise<unknown> | boolean;
  state: typeof OPEN | typeof DISPOSING | typeof DISPOSED;
}

export const OPEN = 0;
/** Its disposers are running. Only what it has injected, such as a `provider`, still works. */
export const DISPOSING = 1;
export const DISPOSED = 2;

export interface Duties {
  /** In the order of construction. */
  owned: Owned[];
  readonly inner: Set<Owner>;
  /** Constructions and releases in flight, each with its plan. */
  readonly pending: Map<Promise<unknown>, Plan>;
}

/** An instance that its owner must dispose. */
export interface Owned {
  readonly instance: unknown;
  readonly plan: Plan;
  readonly keeper: Plan | undefined;
  dispose: RuleOptions["dispose"];
}

/** Builds a plan's whole subgraph at once. `keeper` is as in {@linkcode Build}. */
export type Shortcut = (owner: Owner, keeper: Plan | undefined) => unknown;

/** Everything about how one container gets the value of one dependency. */
export interface Plan {
  readonly context: Context;
  /** What the container remembers the plan by. A dependency form's plan is not remembered. */
  id: Need | undefined;
  readonly key: Key | undefined;
  rule: Recipe;
  /** The rule's options, over those of the manifest of the class that it constructs. */
  options: RuleOptions;
  lifetime: "singleton" | "transient" | Kind;
  slot: number;
  needs: readonly Need[];
  /** The plans of `needs`, as of the container's version `linkedAt`. */
  deps: readonly Plan[] | undefined;
  linkedAt: number;
  transforms: readonly Transform[] | undefined;
  wrappers: readonly Wrapper[] | undefined;
  /** Why it cannot be built. */
  fault: Failure | undefined;
  /** In a child container: the registrations that it was made from. */
  basis?: unknown[];
  /** What it asked for at run time, beyond `deps`. */
  uses: Map<Plan, Strength> | undefined;
  /** As in {@linkcode Build}, for a transient, whose builds are not stored. */
  enteredAt: number;
  /** A singleton that was asked for after it was built: all that a warm `get` reads. */
  warm: unknown;
  /** Above zero if an instance is stored or under way. */
  stored: number;
  released: boolean;
  requests: number;
  shortcut: Shortcut | undefined;
  /** The length of the longest chain in its short cut. */
  height: number;
}

/** Needed for its construction. */
export const HARD = 0;
/** Got afterwards, by a transform or a `lazy`. */
export const LATE = 1;
/** Got afterwards, and got anew each time. */
export const PROVIDED = 2;
export type Strength = typeof HARD | typeof LATE | typeof PROVIDED;

export const GATHERING = 0;
export const CONSTRUCTING = 1;
/** It exists, and its transforms, `init` or wrappers have yet to finish. */
export const FINISHING = 2;
export const DONE = 3;

/** The making of one instance. */
export interface Build {
  readonly plan: Plan;
  readonly owner: Owner;
  /** What a transient is built for. A stored instance is shared, and has none. */
  readonly asker: Build | undefined;
  /** The singleton or scoped plan that will hold this instance, which may be its own. */
  readonly keeper: Plan | undefined;
  stage: number;
  /** The values of the dependencies gathered so far. */
  readonly args: unknown[];
  /** The builds of the dependencies, so that a second entry goes on where the first one is. */
  parts: (Build | undefined)[] | undefined;
  /** As constructed. */
  instance: unknown;
  /** As handed out: `instance`, or its outermost wrapper. */
  value: unknown;
  /** How deep in user code the entry that is now on the stack was made, else -1. */
  enteredAt: number;
  /** Whether someone has set out to finish it, and will fail it if that goes wrong. */
  driven: boolean;
  failure: Failure | undefined;
  /** Present while the instance may still be withdrawn: the like builds that it has captured. */
  holds: Build[] | undefined;
  holders: Build[] | undefined;
  deferred: Transform[] | undefined;
  /** Settles when all that is async in and below it is built. */
  ready: Promise<void> | undefined;
  /** When its construction began, if anyone listens. */
  startedAt: number | undefined;
}
