// Walks from the roots, and settles for each key what the generated module says about it.
import { attempt, Inexpressible, type Place, type Problem } from "../problem.ts";
import { classOf, isConcreteClass, targetOf, type Typed } from "../read/typed.ts";
import { constructorsOf, describeSlot, type Obstacle } from "./constructors.ts";
import { type Context, type Dependency, usesIn } from "./dependencies.ts";
import type { Key } from "./keys.ts";

/** What is known about one key. */
export interface Entry {
  key: Key;
  /** The first parameter that asks for the key, or the class if it is a root or implementation. */
  place: Place;
  /** Who asks for it, as the subject of a sentence. */
  asker: string;
  /** For a class: the dependencies of each constructor that the container may call. */
  constructors?: Dependency[][];
  /** The one implementation. */
  target?: Key;
  /** Why the key needs a rule of the user's, and the rules to choose from, if they are known. */
  gap?: { reason: string; choices?: Key[] };
}

/** The entries of `all(key)`. */
export interface List extends Pick<Entry, "key" | "place" | "asker"> {
  members: Key[];
}

/** All that the generated module and the report are made from. */
export interface Wiring {
  roots: Key[];
  entries: Map<Key, Entry>;
  lists: Map<Key, List>;
  /** These stop the command. */
  problems: Problem[];
  /** These do not. */
  notes: Problem[];
  /** Some type could not be resolved, and a more thorough search might find it. */
  hasUnresolved: boolean;
}

/** Follows constructor parameters from the roots. */
export function wire(cx: Context, roots: Typed[]): Wiring {
  return new Walk(cx, roots).wiring;
}

class Walk {
  readonly wiring: Wiring = {
    roots: [],
    entries: new Map(),
    lists: new Map(),
    problems: [],
    notes: [],
    hasUnresolved: false,
  };
  #cx: Context;

  constructor(cx: Context, roots: Typed[]) {
    this.#cx = cx;
    for (const typed of roots) {
      const place = classOf(typed.type)!;
      const key = attempt(() => cx.keys.ofClass(typed));
      if (key instanceof Inexpressible) {
        const what = `The root cannot be wired: ${key.message}.`;
        this.wiring.problems.push({ place, what, cure: key.cure });
      } else if (!this.wiring.roots.includes(key)) {
        this.wiring.roots.push(key);
        this.#reach(key);
      }
    }
    // The loop also meets the entries that it adds, so that no chain is too deep for it.
    for (const entry of this.wiring.entries.values()) this.#settle(entry);
  }

  #reach(key: Key, place: Place = classOf(key.typed.type)!, asker = "The container"): void {
    if (!this.wiring.entries.has(key)) this.wiring.entries.set(key, { key, place, asker });
  }

  #settle(entry: Entry): void {
    const { key } = entry;
    if (key.kind === "value") entry.gap = { reason: "" };
    else if (!key.isAlias && isConcreteClass(key.typed.type)) this.#construct(entry);
    else this.#bind(entry);
  }

  #construct(entry: Entry): void {
    const { key } = entry;
    const { lists, obstacles } = constructorsOf(this.#cx, key);
    for (const obstacle of obstacles) this.#record(obstacle);
    // Nobody can change a package, so its class is left to a rule rather than being an error.
    const foreign = obstacles.find(({ isOwn, isHarmless }) => !isOwn && !isHarmless);
    const isImportable = this.#cx.origins.find(targetOf(key.typed.type)!.symbol)?.isValue;
    entry.constructors = foreign || !isImportable ? [] : lists;

    if (foreign) entry.gap = { reason: foreign.what };
    else if (!isImportable) entry.gap = { reason: "Its class is exported only as a type." };
    else if (lists.length === 0) entry.gap = { reason: "Its constructor is not public." };
    else if (lists.length > 1) entry.gap = { reason: `It has ${lists.length} constructors.` };

    for (const { form, key: used, slot } of entry.constructors.flat().flatMap(usesIn)) {
      if (form === "all") this.#list(used, slot.declaration, describeSlot(key, slot));
      else this.#reach(used, slot.declaration, describeSlot(key, slot));
    }
  }

  #record(obstacle: Obstacle): void {
    const { isOwn, isHarmless, isUnresolved } = obstacle;
    this.wiring.hasUnresolved ||= isUnresolved && (isOwn || !isHarmless);
    if (isOwn) this.wiring[isHarmless ? "notes" : "problems"].push(obstacle);
  }

  #bind(entry: Entry): void {
    const { key } = entry;
    if (key.kind === "class") entry.constructors = [];
    const { usable, unusable } = this.#implementations(key);
    const count = usable.length + unusable.length;
    // A wrapper of the type cannot be what it wraps.
    const choices = usable.filter((choice) => count > 1 || !this.#takes(choice, key, "key"));
    for (const choice of choices) this.#reach(choice);

    if (count === 1 && choices.length === 1) {
      entry.target = choices[0];
    } else if (count === 0) {
      const isImplementable = targetOf(key.typed.type) !== undefined;
      entry.gap = { reason: isImplementable ? "No class in the given files implements it." : "" };
    } else if (count === 1 && usable.length === 1) {
      entry.gap = { reason: `Its one implementation, ${usable[0]!.name}, needs another.` };
    } else {
      const amount = count === 1 ? "one implementation" : `${count} implementations`;
      const hidden = unusable.map(({ what, cure }) => ` ${what} ${cure}`);
      entry.gap = { reason: `It has ${amount}.${hidden.join("")}`, choices };
    }
  }

  #list(key: Key, place: Place, asker: string): void {
    if (this.wiring.lists.has(key)) return;
    // Which instances of a concrete class belong in a list is not in its type.
    const { usable, unusable } = isConcreteClass(key.typed.type)
      ? { usable: [], unusable: [] }
      : this.#implementations(key);
    // A composite takes the list, and so cannot be in it.
    const members = usable.filter((member) => !this.#takes(member, key, "all"));
    this.wiring.lists.set(key, { key, place, asker, members });
    for (const member of members) this.#reach(member);
    for (const { place, what, cure } of unusable) {
      this.wiring.notes.push({ place, what: `all(${key.name}) lacks an entry. ${what}`, cure });
    }
  }

  #implementations({ typed }: Key): { usable: Key[]; unusable: Problem[] } {
    const { classes, keys, origins } = this.#cx;
    const isAliasOfClass = isConcreteClass(typed.type);
    const candidates = isAliasOfClass
      ? classes.all.includes(targetOf(typed.type)!) ? [typed] : []
      : classes.implementing(typed);

    const usable: Key[] = [];
    const unusable: Problem[] = [];
    for (const candidate of candidates) {
      const key = attempt(() => keys.ofType(candidate));
      if (key instanceof Inexpressible) {
        const name = origins.nameOf(targetOf(candidate.type)!.symbol);
        const what = `Cannot use ${name}: ${key.message}.`;
        unusable.push({ place: classOf(candidate.type)!, what, cure: key.cure });
      } else {
        usable.push(key);
      }
    }
    return { usable, unusable };
  }

  #takes(owner: Key, key: Key, how: "key" | "all"): boolean {
    const { lists } = constructorsOf(this.#cx, owner);
    return lists.length > 0 &&
      lists.every((list) =>
        list.flatMap(usesIn).some((use) =>
          use.key === key && (use.form === "all") === (how === "all")
        )
      );
  }
}
