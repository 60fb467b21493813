// Walks from the roots, and settles for each key what the generated file says about it.
import { attempt, Inexpressible, type Place } from "../problem.ts";
import { classOf, isConcreteClass, targetOf, type Typed } from "../read/typed.ts";
import { findAssumptions } from "./assumptions.ts";
import { bind, describeRivalry, fill } from "./bindings.ts";
import { constructorsOf, describeSlot, type Obstacle } from "./constructors.ts";
import {
  type Context,
  type Dependency,
  isFromPackage,
  isQualified,
  type Use,
  usesIn,
} from "./dependencies.ts";
import { injectionsOf } from "./injections.ts";
import type { Key } from "./keys.ts";
import type { Asked, Entry, Wiring } from "./model.ts";
import { Qualifiers } from "./qualifiers.ts";

/** Follows constructor parameters from the roots. */
export function wire(cx: Context, roots: Typed[]): Wiring {
  // The last parameter met can show that the first one's type has several qualifiers.
  const qualifiers = new Qualifiers(cx);
  let wiring;
  do wiring = new Walk(cx, qualifiers, roots).wiring; while (qualifiers.takeNews());
  return { ...wiring, assumptions: [...wiring.assumptions, ...findAssumptions(cx, wiring)] };
}

class Walk {
  readonly wiring: Wiring = {
    roots: [],
    entries: new Map(),
    lists: new Map(),
    problems: [],
    assumptions: [],
    hasUnresolved: false,
  };
  #cx: Context;
  #qualifiers: Qualifiers;

  constructor(cx: Context, qualifiers: Qualifiers, roots: Typed[]) {
    this.#cx = cx;
    this.#qualifiers = qualifiers;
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

  #follow(owner: Key, dependencies: Dependency[]): void {
    for (const use of dependencies.flatMap(usesIn)) {
      const { form, key, slot } = use;
      const asked = { key, place: slot.declaration, asker: describeSlot(owner, slot) };
      if (form === "all") this.#list(asked);
      else if (key.kind !== "value") this.#reach(key, asked.place, asked.asker);
      else if (!this.wiring.entries.has(key)) {
        this.wiring.entries.set(key, { ...asked, gap: { reason: whyValue(use) } });
      }
    }
  }

  #settle(entry: Entry): void {
    const { key } = entry;
    if (key.kind === "value") return;
    if (key.isAlias || !isConcreteClass(key.typed.type)) this.#bind(entry);
    else if (key.qualifier) entry.gap = { reason: describeRivalry(key) };
    else this.#construct(entry);
  }

  #construct(entry: Entry): void {
    const { key } = entry;
    const { lists, omitted, obstacles } = constructorsOf(this.#cx, key);
    for (const obstacle of obstacles) this.#record(obstacle);
    const refusal = this.#whyNotConstruct(key, lists, obstacles);
    entry.constructors = refusal
      ? []
      : lists.map((list) => list.map((dependency) => this.#qualifiers.apply(dependency)));
    this.#follow(key, entry.constructors.flat());

    if (refusal) entry.gap = { reason: refusal };
    else if (lists.length > 1) entry.gap = { reason: `It has ${lists.length} constructors.` };

    if (refusal) return;
    entry.omitted = omitted;
    const { props, unset } = injectionsOf(this.#cx, key);
    this.wiring.assumptions.push(...unset);
    if (props.members.size === 0) return;
    entry.injected = this.#qualifiers.apply(props);
    this.#follow(key, [entry.injected]);
  }

  #whyNotConstruct(key: Key, lists: Dependency[][], obstacles: Obstacle[]): string | undefined {
    const cx = this.#cx;
    const qualifier = this.#qualifiers.of(key);
    if (qualifier && isQualified(qualifier) && isFromPackage(cx, classOf(key.typed.type)!)) {
      return `It comes from a package, behind ${qualifier.text}.`;
    }
    const blocker = obstacles.find(({ effect }) => effect === "blocks");
    if (blocker) return blocker.what;
    if (!cx.origins.find(targetOf(key.typed.type)!.symbol)?.isValue) {
      return "Its class is exported only as a type.";
    }
    return lists.length === 0 ? "Its constructor is not public." : undefined;
  }

  #record(obstacle: Obstacle): void {
    const { effect, isOwn, isUnresolved } = obstacle;
    this.wiring.hasUnresolved ||= isUnresolved && effect !== "omits";
    if (effect === "stops") this.wiring.problems.push(obstacle);
    else if (effect === "omits" && isOwn) this.wiring.assumptions.push(obstacle);
  }

  #bind(entry: Entry): void {
    const { key } = entry;
    if (key.kind === "class") entry.constructors = [];
    const qualifier = this.#qualifiers.of(key);
    const named = this.#qualifiers.classNamed(qualifier, key);
    if (named) {
      entry.target = named;
      this.#reach(named, entry.place, entry.asker);
      return;
    }
    const { assumptions, target, gap } = bind(this.#cx, entry);
    if (gap && qualifier?.isStandard === false) {
      gap.reason = `It is behind ${qualifier.text}. ${gap.reason}`;
    }
    Object.assign(entry, { target, gap });
    this.#adopt(target ? [target] : gap?.choices ?? [], assumptions);
  }

  #list(asked: Asked): void {
    if (this.wiring.lists.has(asked.key)) return;
    const { assumptions, members, gap } = fill(this.#cx, asked);
    this.wiring.lists.set(asked.key, { ...asked, members, gap });
    this.#adopt(gap?.choices ?? members, assumptions);
  }

  #adopt(implementations: Key[], assumptions: Wiring["assumptions"]): void {
    for (const key of implementations) this.#reach(key);
    this.wiring.assumptions.push(...assumptions);
    // Any class whose heritage is unresolved could be one more.
    this.wiring.hasUnresolved ||= this.#cx.classes.orphans.length > 0;
  }
}

/** What there is to say of a parameter that has a token to itself. */
function whyValue({ slot: { qualifier }, hindrance }: Use): string {
  return [
    ...qualifier ? [`It is behind ${qualifier.text}.`] : [],
    ...hindrance ? [`It has a token of its own, as ${hindrance}.`] : [],
  ].join(" ");
}
