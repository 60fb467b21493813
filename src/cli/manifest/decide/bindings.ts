// Which classes stand for an interface or an abstract class, alone or in a list.
import { attempt, Inexpressible, locate, type Problem } from "../problem.ts";
import type { Orphan } from "../read/implementations.ts";
import { identify, spell } from "../read/spelling.ts";
import { classOf, isConcreteClass, targetOf, type Typed } from "../read/typed.ts";
import { explainUnresolved, exportedName } from "../read/unresolved.ts";
import { constructorsOf } from "./constructors.ts";
import { type Context, usesIn } from "./dependencies.ts";
import type { Key } from "./keys.ts";
import type { Asked, Assumption, Entry, List } from "./model.ts";

/** What was decided for a key, and what that takes for granted. */
type Decided<T> = T & { assumptions: Assumption[] };

const REMOVE = "Leave its file out of those that you give the command.";

/** Binds a key to its one implementation, or says why the user must. */
export function bind(cx: Context, { key, place }: Asked): Decided<Pick<Entry, "target" | "gap">> {
  const { usable, unusable } = keysOf(cx, implementationsOf(cx, key));
  const count = usable.length + unusable.length;
  // A wrapper of the type cannot be what it wraps.
  const choices = usable.filter((choice) => count > 1 || !takes(cx, choice, key, "key"));
  const suspects = suspectsOf(cx, key);
  const outsiders = outsidersOf(cx, key);
  const leave = (reason: string) => ({
    gap: { reason: [reason, ...suspects, ...outsiders].join(" ").trim(), choices },
    assumptions: [],
  });

  if (key.qualifier) return leave(describeRivalry(key));
  if (count === 1 && choices.length === 1 && suspects.length === 0) {
    const target = choices[0]!;
    const assumptions = outsiders.map((outsider) => ({
      place,
      what: `${key.name} is bound to ${target.name}. ${outsider}`,
      cure: "Give the command that file too, and choose between them.",
    }));
    return { target, assumptions };
  }
  if (count === 0) {
    const isImplementable = targetOf(key.typed.type) !== undefined && suspects.length === 0;
    return leave(isImplementable ? "No class in the given files implements it." : "");
  }
  if (count === 1 && usable.length > choices.length) {
    return leave(`Its one implementation, ${usable[0]!.name}, needs another.`);
  }
  const amount = count === 1 ? "one implementation" : `${count} implementations`;
  return leave(`It has ${amount}.${unusable.map(({ what, cure }) => ` ${what} ${cure}`).join("")}`);
}

/** Fills a list with every implementation that fits, and names those that it leaves out. */
export function fill(cx: Context, { key, place }: Asked): Decided<Pick<List, "members" | "gap">> {
  const assumptions: Assumption[] = [];
  const list = `The list of ${key.name}`;
  const add = { rule: "add", key } as const;
  const isClass = isConcreteClass(key.typed.type);
  const fitting: Typed[] = [];
  const misfits: string[] = [];
  const firstFor = new Map<TS.Type | string, string>();
  for (const { typed, fit, ancestor } of cx.classes.relativesOf(key.typed)) {
    const name = nameOf(cx, typed.type);
    if (isClass || fit === "none") {
      misfits.push(name);
      continue;
    }
    fitting.push(typed);
    if (fit === "exact") continue;
    // Such a list is often looked up by its type arguments, and then one of two is never used.
    const spelling = attempt(() => spell(cx.checker, ancestor));
    const id = spelling instanceof Inexpressible ? ancestor.type : identify(spelling);
    const rival = firstFor.get(id);
    const what = `${list} takes both ${name} and ${rival}, which have the same type arguments.`;
    if (rival) assumptions.push({ place: classOf(typed.type)!, what, cure: REMOVE });
    else firstFor.set(id, placed(cx, typed.type));
  }
  if (misfits.length > 0) {
    const why = isClass
      ? "as no type says which instances of a class belong there"
      : "whose type arguments do not fit";
    assumptions.push({
      place,
      what: `${list} leaves out ${misfits.join(", ")}, ${why}.`,
      cure: add,
    });
  }

  const { usable, unusable } = keysOf(cx, fitting);
  // A composite takes the list, and so cannot be in it.
  const members = usable.filter((member) => !takes(cx, member, key, "all"));
  if (key.qualifier) {
    const registered = cx.registrations.filter(({ token }) => token === key.qualifier!.token)
      .flatMap(({ made }) => members.filter(({ typed }) => made && targetOf(typed.type) === made));
    const choices = registered.length > 0 ? [...new Set(registered)] : members;
    return { members: [], gap: { reason: describeRivalry(key), choices }, assumptions: [] };
  }
  const composites = usable.length - members.length > 1
    ? usable.filter((member) => !members.includes(member))
    : [];
  for (const { name, typed } of composites) {
    const what = `${list} leaves out ${name}, which takes that list.`;
    assumptions.push({ place: classOf(typed.type)!, what, cure: add });
  }
  for (const { place, what, cure } of unusable) {
    assumptions.push({ place, what: `all(${key.name}) lacks an entry. ${what}`, cure });
  }
  for (const doubt of [...suspectsOf(cx, key), ...outsidersOf(cx, key)]) {
    assumptions.push({ place, what: `${list} may lack an entry. ${doubt}`, cure: add });
  }
  return { members, assumptions };
}

/** Why a qualified token is the user's to supply. */
export function describeRivalry({ qualifier }: Key): string {
  return `It is behind ${qualifier!.text}, and its type is asked for in other ways too.`;
}

/** Says of a class that what it implements or extends cannot be resolved. */
export function describeOrphan(cx: Context, { clause }: Orphan): string {
  return `${clause.expression.getText()} cannot be resolved. ${explainUnresolved(cx, clause)}`;
}

function implementationsOf({ classes }: Context, { typed }: Key): Typed[] {
  const isAliasOfClass = isConcreteClass(typed.type);
  if (!isAliasOfClass) return classes.implementing(typed);
  return classes.all.includes(targetOf(typed.type)!) ? [typed] : [];
}

function keysOf(cx: Context, candidates: Typed[]): { usable: Key[]; unusable: Problem[] } {
  const usable: Key[] = [];
  const unusable: Problem[] = [];
  for (const candidate of candidates) {
    const key = attempt(() => cx.keys.ofType(candidate));
    if (key instanceof Inexpressible) {
      const what = `Cannot use ${nameOf(cx, candidate.type)}: ${key.message}.`;
      unusable.push({ place: classOf(candidate.type)!, what, cure: key.cure });
    } else {
      usable.push(key);
    }
  }
  return { usable, unusable };
}

/** A sentence for each class with a broken heritage that has the key's name or its members. */
function suspectsOf(cx: Context, { typed }: Key): string[] {
  const { checker, classes } = cx;
  const symbol = targetOf(typed.type)?.symbol ?? typed.type.aliasSymbol;
  if (!symbol || classes.orphans.length === 0 || isConcreteClass(typed.type)) return [];
  const name = cx.origins.nameOf(symbol);
  const known = new Set(classes.relativesOf(typed).map(({ typed }) => typed.type));
  const hasMembers = typed.type.getProperties().length > 0;
  return classes.orphans.filter(({ heir, clause }) =>
    !known.has(heir) && (exportedName(checker, clause.expression) === name ||
      (hasMembers && checker.isTypeAssignableTo(heir, typed.type)))
  ).map((orphan) =>
    `${placed(cx, orphan.heir)} may implement it, but ${describeOrphan(cx, orphan)}`
  );
}

/** A sentence for each implementation that is imported, but lies outside the given files. */
function outsidersOf(cx: Context, { typed }: Key): string[] {
  if (isConcreteClass(typed.type)) return [];
  return cx.classes.implementingOutside(typed)
    .map(({ type }) => `${placed(cx, type)} implements it, outside the given files.`);
}

function nameOf(cx: Context, type: TS.Type): string {
  return cx.origins.nameOf(targetOf(type)!.symbol);
}

function placed(cx: Context, type: TS.Type): string {
  return `${nameOf(cx, type)} (${locate(classOf(type)!)})`;
}

/** Whether every constructor of `owner` takes the key. A qualified token is never the key. */
function takes(cx: Context, owner: Key, key: Key, how: "key" | "all"): boolean {
  const { lists } = constructorsOf(cx, owner);
  return lists.length > 0 &&
    lists.every((list) =>
      list.flatMap(usesIn).some((use) =>
        use.key === key && (use.form === "all") === (how === "all")
      )
    );
}
