// Holds the wiring against the project's own `new` calls. Where they agree, there is nothing to say.
import { locate } from "../problem.ts";
import { classMadeBy, setupAfter, valueOf } from "../read/calls.ts";
import { ts } from "../read/compiler.ts";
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
    ...all.flatMap((owner) => twins(cx, owner)),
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

  const other = slot.passed.find((node) => {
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

/** A class that asks for one type twice mostly means two things. */
function twins(cx: Context, owner: Construction): Assumption[] {
  const uses = usesOf(owner).filter(({ slot }) => cx.owns(slot.declaration.getSourceFile()));
  return uses.flatMap((use) => {
    const { form, key, slot } = use;
    const first = uses.find((x) => x.key === key && (x.form === "all") === (form === "all"))!;
    const [a, b] = [first, use].map(({ slot }) => sightingsOf(cx, owner, slot)[0]);
    const isMeant = slot.qualifier?.id && slot.qualifier.id === first.slot.qualifier?.id;
    // What the project is seen to pass settles it, one way or the other.
    if (first === use || isMeant || (a && b && a.home === b.home)) return [];
    return [{
      place: slot.declaration,
      what: `${describeSlot(owner.key, slot)} gets the same ${key.name} as ` +
        `"${first.slot.path.join(".")}" does.`,
      cure: SPLIT,
    }];
  });
}

/** The keys for which the project passes two different things. */
function merged(cx: Context, all: Construction[]): Assumption[] {
  const seen = new Map<Key, Sighting[]>();
  const found = new Map<Key, Assumption>();
  for (const owner of all) {
    for (const { form, key, slot } of usesOf(owner)) {
      for (const next of form === "all" ? [] : sightingsOf(cx, owner, slot)) {
        const earlier = seen.get(key) ?? [];
        seen.set(key, [...earlier, next]);
        const rival = found.has(key) ? undefined : earlier.find((x) => differ(cx, x, next));
        if (!rival) continue;
        const [ours, theirs] = [next, rival]
          .map(({ node, home }) => shown(node) + (home ? ` (${locate(node)})` : ""));
        found.set(key, {
          place: slot.declaration,
          what: `${describeSlot(owner.key, slot)} gets the same ${key.name} for ${ours} as ` +
            `${rival.slot === slot ? "it" : rival.owner.name} does for ${theirs}.`,
          cure: rival.slot === slot
            ? `Write a rule for each ${owner.key.name} that you need.`
            : SPLIT,
        });
      }
    }
  }
  return [...found.values()];
}

function sightingsOf(cx: Context, { key: owner, list }: Construction, slot: Slot): Sighting[] {
  const { checker, registrations } = cx;
  const index = list.findIndex((dependency) => "slot" in dependency && dependency.slot === slot);
  const listed = listedTokens(checker, targetOf(owner.typed.type)!)[index];
  if (listed) return [{ owner, slot, node: listed, value: listed }];

  // Behind a token, it is the token's one provider that says what the slot gets.
  const providers = registrations.filter(({ token }) => token === slot.qualifier?.token);
  const nodes = providers.length > 0
    ? [providers[1] ? [] : providers[0]!.value ?? []].flat()
    : slot.passed;
  return nodes.map((node) => {
    const value = valueOf(checker, node);
    const home = ts.findAncestor(value.parent, ts.isFunctionLike) ?? value.getSourceFile();
    return { owner, slot, node, value, home };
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
