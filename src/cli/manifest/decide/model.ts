// The decided wiring: all that a writer or the report is made from.
import type { Place, Problem } from "../problem.ts";
import type { Hook } from "../read/decorators.ts";
import { type Dependency, type Props, type Slot, type Use, usesIn } from "./dependencies.ts";
import type { Key } from "./keys.ts";

/** What the roots need, and what the types settle of it. */
export interface Wiring {
  roots: Key[];
  entries: Map<Key, Entry>;
  lists: Map<Key, List>;
  /** These stop the command. */
  problems: Problem[];
  assumptions: Assumption[];
  /** Some type could not be resolved, and a more thorough search might find it. */
  hasUnresolved: boolean;
}

/** A key, and who first asked for it. */
export interface Asked {
  key: Key;
  /** The first parameter that asks for the key, or the class if it is a root or implementation. */
  place: Place;
  /** Who asks for it, as the subject of a sentence. */
  asker: string;
}

/** What is known about one key. */
export interface Entry extends Asked {
  /** For a class: the dependencies of each constructor that may be called. */
  constructors?: Dependency[][];
  /** For a class: the optional parameters that get nothing. */
  omitted?: Slot[];
  /** For a class: the properties that are set once it is constructed, if there are any. */
  injected?: Props;
  /** The one implementation. */
  target?: Key;
  gap?: Gap;
}

/** A class that the wiring constructs. */
export interface Construction extends Entry {
  list: Dependency[];
  /** The class and those that it extends, nearest first. */
  lineage: TS.ClassLikeDeclaration[];
}

/** The entries of `all(key)`. */
export interface List extends Asked {
  members: Key[];
  gap?: Gap;
}

/** Why a key needs a rule of the user's, and the keys to choose from, if they are known. */
export interface Gap {
  reason: string;
  choices?: Key[];
}

/** Something that the types do not settle, and that the wiring takes for granted. */
export interface Assumption extends Omit<Problem, "cure"> {
  /** What to do if it is wrong: a sentence, or a rule that each form writes in its own way. */
  cure: string | Remedy;
  /** It holds for one parameter, and so another with the same cure does not make it needless. */
  isForOneSlot?: boolean;
}

/** A rule for the user to write. */
export type Remedy =
  | { rule: "supply"; key: Key }
  | { rule: "add"; key: Key }
  | { rule: "lifetime"; key: Key; lifetime: "transient" | "scoped" }
  | {
    rule: "hook";
    key: Key;
    hook: Hook;
    method: TS.MethodDeclaration;
    isAsync: boolean;
  };

/** The dependencies of the one constructor with which the wiring builds a key, if it does. */
export function soleConstructor({ constructors }: Entry): Dependency[] | undefined {
  return constructors?.length === 1 ? constructors[0] : undefined;
}

/** The keys that a class gets, for its parameters and then for its properties. */
export function usesOf({ list, injected }: Construction): Use[] {
  return [...list, ...injected ? [injected] : []].flatMap(usesIn);
}
