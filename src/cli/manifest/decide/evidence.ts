// Holds the wiring against the project's own `new` calls. Where they agree, there is nothing to say.
import { locate } from "../problem.ts";
import { classMadeBy, homeOf, setupAfter, valueOf } from "../read/calls.ts";
import { ts } from "../read/compiler.ts";
import { nameOfMember } from "../read/members.ts";
import { identifyToken, listedTokens } from "../read/tokens.ts";
import { classOf, isConcreteClass, targetOf } from "../read/typed.ts";
import { describeSlot } from "./constructors.ts";
import type { Context, Slot, Use } from "./dependencies.ts";
import type { Key } from "./keys.ts";
import { type Assumption, type Construction, type Entry, usesOf, type Wiring } from "./model.ts";
import { givesNothing } from "./needs.ts";

/** Something that the project passes where the wiring passes a key. */
interface Sighting {
  owner: Key;
  slot: Slot;
  /** As it is written, and the expression that gives it its value. */
  node: TS.Expression;
  value: TS.Expression;
  /** The function or file within which names mean the same. Listed tokens have none. */
  home?: TS.Node;
}

const SPLIT =
  "Give one of them an exported type alias, and write a rule for the token that it gets.";

/** Where the wiring passes less than the project does, or something else. */
export function disagreements(cx: Context, wiring: Wiring, all: Construction[]): Assumption[] {
  return [
    ...all.flatMap((owner) => leftOut(cx, wiring, owner)),
    ...all.flatMap((owner) => usesOf(owner).flatMap((use) => replaced(cx, wiring, owner, use))),
    ...all.flatMap((owner) => twins(cx, wiring, owner)),
    ...merged(cx, all),
    ...all.filter(({ key }) => !wiring.roots.includes(key)).flatMap(({ key }) => notSetUp(cx, key)),
  ];
}

/** The arguments that the project passes and the wiring does not. */
function leftOut({ checker }: Context, wiring: Wiring, owner: Construction): Assumption[] {
  const empty = usesOf(owner).filter((use) => givesNothing(wiring, use));
  const identify = (node: TS.Expression) => identifyToken(checker, valueOf(checker, node));
  return [...owner.omitted ?? [], ...empty.map(({ slot }) => slot)].flatMap((slot) => {
    const { initializer } = slot.declaration;
    const node = slot.passed.find((node) =>
      !/^(undefined|\[\s*\]|\{\s*\})$/.test(node.getText()) &&
      (!initializer || identify(node) !== identify(initializer))
    );
    if (!node) return [];
    const use = empty.find((use) => use.slot === slot);
    const gets = initializer ? "keeps its default" : "gets nothing";
    return [{
      place: slot.declaration,
      what: `${describeSlot(owner.key, slot)} ${gets}, though ${locate(node)} passes ${
        shown(node)
      }.`,
      cure: { rule: use?.form === "all" ? "add" : "supply", key: use?.key ?? owner.key },
    }];
  });
}

/** Where the wiring constructs what the project does not pass. */
function replaced(cx: Context, wiring: Wiring, owner: Construction, use: Use): Assumption[] {
  const { form, key, slot } = use;
  const { gap, target = key } = (form === "all" ? wiring.lists : wiring.entries).get(key) as Entry;
  if (gap || givesNothing(wiring, use)) return [];
  const ours = form === "all" ? wiring.lists.get(key)!.members : [target];
  const assume = (doubt: string, cure: Assumption["cure"]) => [{
    place: slot.declaration,
    what: `${describeSlot(owner.key, slot)} gets ${ours.map(({ name }) => name).join(", ")}, ` +
      `though ${doubt}.`,
    cure,
  }];

  const other = seenFor(slot).find((node) => {
    const value = valueOf(cx.checker, node);
    const theirs = ts.isArrayLiteralExpression(value) ? value.elements : [value];
    if (form === "all" && (theirs[0] === value || theirs.some(ts.isSpreadElement))) return false;
    return theirs.length !== ours.length ||
      theirs.some((node, index) => isOther(cx, valueOf(cx.checker, node), ours[index]!));
  });
  if (other) {
    const cure = { rule: "supply", key: form === "all" ? owner.key : key } as const;
    return assume(`${locate(other)} passes ${shown(other)}`, cure);
  }
  const [call] = cx.calls.get(targetOf(owner.key.typed.type)) ?? [];
  const isUnwanted = slot.isOptional && !slot.isProperty && !slot.declaration.initializer;
  if (!call || !isUnwanted || slot.passed.length > 0) return [];
  return assume(`${locate(call)} passes nothing`, { rule: "supply", key: owner.key });
}

/** Whether a value is known to be no instance of the key's own class. */
function isOther({ checker }: Context, value: TS.Expression, key: Key): boolean {
  if (ts.isObjectLiteralExpression(value) || ts.isFunctionLike(value)) return true;
  const type = checker.getTypeAtLocation(value);
  const wanted = targetOf(key.typed.type);
  if (ts.isNewExpression(value)) return targetOf(type) !== wanted;
  return isConcreteClass(type) && !checker.isTypeAssignableTo(wanted!, type);
}

/** What is done to a root is the program's work, but what is done to a dependency is wiring. */
function notSetUp({ calls }: Context, key: Key): Assumption[] {
  const [place] = (calls.get(targetOf(key.typed.type)) ?? []).flatMap((x) => setupAfter(x) ?? []);
  if (!place) return [];
  const what = `${key.name} is only constructed, though the project goes on with ${shown(place)}`;
  return [{ place, what: what.replace(/;?$/, "."), cure: { rule: "supply", key } }];
}

/** A class that asks for one type twice mostly means two things, even under two aliases. */
function twins(cx: Context, { entries }: Wiring, owner: Construction): Assumption[] {
  const uses = usesOf(owner).filter(({ slot }) => cx.owns(slot.declaration.getSourceFile()));
  const given = ({ form, key }: Use) => form === "all" ? key : entries.get(key)!.target ?? key;
  const areTwins = (a: Use, b: Use) =>
    given(a) === given(b) && a.key.typed.type === b.key.typed.type &&
    (a.form === "all") === (b.form === "all");
  return uses.flatMap((use) => {
    const { key, slot } = use;
    const first = uses.find((other) => areTwins(other, use))!;
    if (first === use) return [];
    const [a, b] = [first, use].map(({ slot }) => sightingsOf(cx, owner, slot)[0]);
    const hasOneToken = slot.qualifier?.id && slot.qualifier.id === first.slot.qualifier?.id;
    if (hasOneToken || (a && b && a.home === b.home && !differ(cx, a, b))) return [];
    return [{
      place: slot.declaration,
      what: `${describeSlot(owner.key, slot)} gets the same ${given(use).name} as ` +
        `"${first.slot.path.join(".")}" does.`,
      cure: key === first.key ? SPLIT : { rule: "supply", key: key.isAlias ? key : first.key },
    }];
  });
}

/** The keys for which the project passes different things, to several classes or in several calls. */
function merged(cx: Context, all: Construction[]): Assumption[] {
  const byKey = new Map<Key, Sighting[]>();
  for (const owner of all) {
    for (const { key, slot } of usesOf(owner).filter(({ form }) => form !== "all")) {
      byKey.set(key, [...byKey.get(key) ?? [], ...sightingsOf(cx, owner, slot)]);
    }
  }
  const areRivals = (a: Sighting, b: Sighting) =>
    (a.owner !== b.owner || a.slot === b.slot) && differ(cx, a, b);
  const text = ({ node, home }: Sighting) => shown(node) + (home ? ` (${locate(node)})` : "");

  return [...byKey].flatMap(([key, sightings]) => {
    const first = sightings.find((a) => sightings.some((b) => areRivals(a, b)));
    if (!first) return [];
    const [next, ...others] = sightings.filter((other) => areRivals(first, other));
    const { owner, slot } = next!;
    const isOneSlot = slot === first.slot;
    return [{
      place: slot.declaration,
      what: `${describeSlot(owner, slot)} gets the same ${key.name} for ${text(next!)} as ` +
        `${isOneSlot ? "it" : first.owner.name} does for ${text(first)}.` +
        others.map((other) => ` So does ${other.owner.name}, for ${text(other)}.`).join(""),
      cure: isOneSlot ? `Write a rule for each ${owner.name} that you need.` : SPLIT,
    }];
  });
}

function sightingsOf(cx: Context, { key: owner, list }: Construction, slot: Slot): Sighting[] {
  const { checker, registrations } = cx;
  const index = list.findIndex((dependency) => "slot" in dependency && dependency.slot === slot);
  const listed = listedTokens(checker, targetOf(owner.typed.type)!)[index];
  if (listed) return [{ owner, slot, node: listed, value: listed }];

  // Behind a token, only a sole provider says what the slot gets.
  const [provider, rival] = registrations.filter(({ token }) => token === slot.qualifier?.token);
  const nodes = !provider ? seenFor(slot) : provider.value && !rival ? [provider.value] : [];
  return nodes.map((node) => {
    const value = valueOf(checker, node);
    return { owner, slot, node, value, home: homeOf(value) };
  });
}

/** What is passed for the slot itself, and not within a spread or an object that cannot be seen. */
function seenFor({ path, passed }: Slot): TS.Expression[] {
  return passed.filter((node) => {
    const name = ts.isObjectLiteralElement(node.parent) && node.parent.name;
    return path.length > 1 ? name && nameOfMember(name) === path.at(-1) : !ts.isSpreadElement(node);
  });
}

/** Two programs of one project may each construct their own, so apart only the arguments tell. */
function differ({ checker }: Context, a: Sighting, b: Sighting): boolean {
  if (a.value === b.value) return false;
  if (a.home === b.home) {
    return ts.isNewExpression(a.value) || ts.isNewExpression(b.value) ||
      identifyToken(checker, a.value) !== identifyToken(checker, b.value);
  }
  const [first, second] = [a, b].map(({ value }) => literally(checker, value));
  return first !== undefined && second !== undefined && first !== second;
}

/** The text of a value, as far as it means the same everywhere. */
function literally(checker: TS.TypeChecker, node: TS.Expression, depth = 0): string | undefined {
  const value = valueOf(checker, node);
  const inner = (node: TS.Expression) => depth < 2 ? literally(checker, node, depth + 1) : "";
  if (ts.isLiteralExpression(value)) return value.text;
  // Settings, as in `new Db(env.REPLICA)`.
  if (depth > 0 && ts.isPropertyAccessExpression(value)) return value.name.text;
  if (ts.isCallExpression(value)) return `call(${value.arguments.map(inner)})`;
  if (ts.isObjectLiteralExpression(value)) {
    return value.properties.filter(ts.isPropertyAssignment)
      .map((x) => `${x.name.getText()}: ${inner(x.initializer)}`).sort().join();
  }
  const made = classMadeBy(checker, value);
  const given = made && [...(value as TS.NewExpression).arguments ?? []];
  return given && `${locate(classOf(made)!)}(${given.map(inner)})`;
}

function shown(node: TS.Node): string {
  const text = node.getText().replace(/\s+/g, " ");
  return text.length > 60 ? `${text.slice(0, 57)}...` : text;
}
