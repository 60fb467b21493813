// Questions about the decided wiring as a graph.
import { type Use, usesIn } from "./dependencies.ts";
import type { Key } from "./keys.ts";
import { type Entry, type List, soleConstructor, type Wiring } from "./model.ts";

/** What building the roots asks for, whichever way the user settles the open choices. */
export function neededByRoots(wiring: Wiring): Set<Entry | List> {
  return neededBy(wiring, wiring.roots.map((key) => wiring.entries.get(key)!));
}

/** Whether what is injected into the properties of a class needs that class in turn. */
export function closesCycle(wiring: Wiring, entry: Entry): boolean {
  return neededBy(wiring, injectedInto(wiring, entry)).has(entry);
}

function neededBy(wiring: Wiring, items: (Entry | List)[]): Set<Entry | List> {
  const needed = new Set(items);
  for (const item of needed) {
    for (const next of [...builtFrom(wiring, item), ...injectedInto(wiring, item)]) {
      needed.add(next);
    }
  }
  return needed;
}

/** The keys that may stay without a value: nothing supplies them, and all who ask can do without. */
export function dispensableKeys(wiring: Wiring): Set<Key> {
  const items = [...wiring.entries.values(), ...wiring.lists.values()];
  const wanted = new Set([
    ...wiring.roots,
    ...items.flatMap(({ gap }) => gap?.choices ?? []),
    ...items.flatMap((item) => [...builtFrom(wiring, item), ...injectedInto(wiring, item)])
      .flatMap((item) => "members" in item ? [] : [item.key]),
    ...[...wiring.entries.values()].flatMap(({ constructors = [] }) => constructors.flat())
      .flatMap(usesIn).filter(({ form }) => form === "key").map(({ key }) => key),
  ]);
  const open = [...wiring.entries.values()].filter((entry) => !isSupplied(entry));
  return new Set(open.map(({ key }) => key).filter((key) => !wanted.has(key)));
}

/** Whether a parameter stays empty unless the user writes a rule that nothing insists on. */
export function givesNothing({ entries, lists }: Wiring, { form, key }: Use): boolean {
  if (form === "all") return lists.get(key)!.members.length === 0 && !lists.get(key)!.gap;
  return form === "optional" && entries.get(key)!.gap !== undefined;
}

/** One cycle for each edge that closes one, as its keys in order, with the first again at the end. */
export function findCycles(wiring: Wiring): (Entry | List)[][] {
  const cycles: (Entry | List)[][] = [];
  const done = new Set<Entry | List>();
  // A stack of our own, so that no chain is too deep.
  const path: (Entry | List)[] = [];
  const waiting = new Map<Entry | List, (Entry | List)[]>();
  const enter = (item: Entry | List) => {
    path.push(item);
    waiting.set(item, [...new Set(builtFrom(wiring, item))].reverse());
  };
  for (const start of wiring.entries.values()) {
    if (!done.has(start)) enter(start);
    for (let item = path.at(-1); item; item = path.at(-1)) {
      const next = waiting.get(item)!.pop();
      if (!next) {
        waiting.delete(item);
        done.add(path.pop()!);
      } else if (waiting.has(next)) {
        cycles.push([...path.slice(path.indexOf(next)), next]);
      } else if (!done.has(next)) {
        enter(next);
      }
    }
  }
  return cycles;
}

/** What the generated code asks for in order to build an item. */
function builtFrom(wiring: Wiring, item: Entry | List): (Entry | List)[] {
  if ("members" in item) return item.members.map((key) => wiring.entries.get(key)!);
  if (item.target) return [wiring.entries.get(item.target)!];
  return itemsOf(wiring, soleConstructor(item)?.flatMap(usesIn) ?? []);
}

function injectedInto(wiring: Wiring, item: Entry | List): (Entry | List)[] {
  return "injected" in item && item.injected ? itemsOf(wiring, usesIn(item.injected)) : [];
}

function itemsOf({ entries, lists }: Wiring, uses: Use[]): (Entry | List)[] {
  return uses.flatMap(({ form, key }): (Entry | List)[] => {
    if (form === "all") return [lists.get(key)!];
    const entry = entries.get(key)!;
    return form === "key" || isSupplied(entry) ? [entry] : [];
  });
}

/** Whether `optional` tries to build the key. */
function isSupplied({ key, target, constructors = [] }: Entry): boolean {
  return target !== undefined || constructors.length === 1 ||
    (key.kind === "class" && constructors.length > 1);
}
