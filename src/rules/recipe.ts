// What a helper hands to the engine: data that says how to make a value, and from what.
import type { Class, Dependency, Key } from "../keys/types.ts";
import type { RuleOptions, ScopeKind } from "./types.ts";

/** Users' functions, whose types were checked where they were registered and are erased here. */
export type Callback = (...args: unknown[]) => unknown;

/** What can be asked for. An `addRule` entry has no key to itself, so it stands for itself. */
export type Resolvable = Dependency | Declared | Recipe;

/**
 * The construction that a recipe's `bind` runs in. Helpers pass it to resolve/injection_point.ts.
 */
export interface InjectionPoint {
  /** For the compiler only. */
  readonly "~site"?: true;
}

/** What a recipe may ask about a container's rules. Its plan is redone if an answer changes. */
export interface Rules {
  /** Whether a rule, general rule, default, manifest or scope supplies the key. */
  isSupplied(key: Key): boolean;
  entriesOf(key: Key): readonly Resolvable[];
  manifestOf(key: Key): DeclaredManifest | undefined;
  /** The classes of this name that have a manifest. */
  classesNamed(name: string): Class[];
  /** What the class's one constructor takes. Throws if there is not just one. */
  parametersOf(type: Class): readonly Dependency[];
}

/**
 * How a rule or a dependency form makes its value: with `type`, `call` or `bind`. Helpers bring
 * their own behaviour in these fields, so a bundler drops the unused ones.
 */
export interface Recipe {
  /** What messages and graphs call it, such as "factory". */
  readonly kind: string;
  /** The class that it constructs. */
  readonly type?: Class | undefined;
  /** The function that it calls with the values of `deps`, or with `c` if it is a lambda. */
  readonly call?: Callback;
  /** Like `call`, for a recipe that must know where and for whom it builds. */
  readonly bind?: (point: InjectionPoint, args: unknown[]) => unknown;
  /** Without these, a constructor takes what its class's one manifest lists. */
  readonly deps?: readonly Resolvable[] | ((rules: Rules) => readonly Resolvable[]) | undefined;
  /** What an alias stands for. */
  readonly target?: Key | undefined;
  /** What the value resolves when it is called: the dependency of a `lazy` or a `provider`. */
  readonly lazyDependency?: Resolvable | undefined;
  /** The kind of scope that a `scopeOpener` opens. */
  readonly opens?: Kind;
  /** The key of an `optional`. */
  readonly optionalKey?: Key;
  /** Whether what `call` returns is awaited. */
  readonly async?: boolean;
  /**
   * Whether the result is the container's to dispose. A constructor's or a lambda's is by default.
   */
  readonly owns?: boolean;
  /** The class that an assisted constructor makes when it is called. */
  readonly assists?: Class;
}

/**
 * What a rule inherits its lifetime from. It leaves out the old rule's value, which may be large.
 */
export interface Replaced {
  readonly options: Pick<RuleOptions, "lifetime">;
  readonly type?: Class | undefined;
  readonly target?: Key | undefined;
}

/** A recipe as a module registered it under a key. */
export interface Declared extends Recipe {
  readonly key: Key;
  readonly options: RuleOptions;
  readonly module?: string | undefined;
  /** Its place in the order of registration. Absent if no module registered it. */
  readonly place?: number;
  /** Stands for the run of the module that registered it, since names need not be unique. */
  readonly origin?: object;
  /** Whether it replaced one of the same module's, without the `override` option. */
  readonly isSetTwice?: boolean;
  readonly replaces?: Replaced | undefined;
  /** Whether it came from `addRule`. */
  readonly isEntry?: boolean;
  /** How many ancestors the container that registered it has. Absent if none did. */
  readonly level?: number;
  /** Present if it is this general rule's answer. */
  readonly general?: DeclaredGeneralRule;
  /** Present if it is a manifest. */
  readonly overloads?: readonly (readonly Dependency[])[];
}

/** A manifest is the rule that constructs its own class. */
export interface DeclaredManifest extends Declared {
  readonly overloads: readonly (readonly Dependency[])[];
}

export interface DeclaredGeneralRule {
  match(rules: Rules, key: Key): Recipe | undefined;
  readonly options: RuleOptions;
  readonly module?: string | undefined;
}

/** A kind of scope, with the keys that its opener supplies. */
export interface Kind extends ScopeKind {
  readonly inputs: readonly Key[];
}

/** The `call` of a recipe that hands on its one dependency. */
export function identity(value: unknown): unknown {
  return value;
}
