// Lays out modules in rows, each above those that it needs.
import { type Card, cardHeightFor, curveThrough, drawDiagram } from "./diagram.ts";
import type { Element } from "./dom.ts";
import type { Item, Link, Point, Wire } from "./types.ts";

/** Lengths are in pixels. Beyond the two limits, a map says less than a table. */
export const MAP = {
  rowWidth: 620,
  gap: 20,
  rowGap: 46,
  sweeps: 8,
  maxModules: 40,
  maxArrows: 100,
};

/** A place in a row: a module's card, or room for an arrow to pass. */
export interface Slot {
  item?: Item;
  row: number;
  /** Of its middle. */
  x: number;
  width: number;
  /** The slots in the rows above and below to which arrows join it. */
  joined: Slot[];
}

/** Consumers first. Where modules need each other, the lighter use is left pointing back. */
export function orderModules(modules: Item[]): Item[] {
  const left = new Set(modules);
  const weigh = (links: Link[]) =>
    links.reduce((sum, { item, count }) => sum + (left.has(item) ? count : 0), 0);
  const shareUsed = ({ needs, usedBy }: Item) =>
    weigh(usedBy) / (weigh(usedBy) + weigh(needs) || 1);
  return modules.map(() => {
    const next = [...left].reduce((best, item) => shareUsed(item) < shareUsed(best) ? item : best);
    left.delete(next);
    return next;
  });
}

/** The pairs to join. A use that a chain of others already shows is left out. */
export function chooseArrows(ordered: Item[]): [from: Item, to: Item][] {
  const reached = new Map<Item, Set<Item>>();
  return [...ordered].reverse().flatMap((from) => {
    const needs = from.needs.map(({ item }) => item);
    const indirect = new Set(needs.flatMap((item) => [...reached.get(item) ?? []]));
    reached.set(from, new Set([...indirect, ...needs.filter((item) => reached.has(item))]));
    return needs.filter((to) => !indirect.has(to)).map((to): [Item, Item] => [from, to]);
  });
}

/** Wide enough for the longest name, within reason. A longer one wraps. */
export function cardWidthFor(modules: Item[]): number {
  const [padding, letter] = [24, 8];
  const longest = Math.max(...modules.map(({ node }) => node.name.length));
  return padding + letter * Math.min(Math.max(longest, 13), 32);
}

/** Gives each module the highest row that has room and lies below its earlier neighbours. */
export function assignRows(ordered: Item[]): Map<Item, Slot> {
  const slots = new Map<Item, Slot>();
  const filled: number[] = [];
  const width = cardWidthFor(ordered);
  const perRow = Math.floor((MAP.rowWidth + MAP.gap) / (width + MAP.gap));
  for (const item of ordered) {
    const above = [...item.usedBy, ...item.needs].map((link) => slots.get(link.item)?.row ?? -1);
    let row = Math.max(-1, ...above) + 1;
    while (filled[row] === perRow) row++;
    filled[row] = (filled[row] ?? 0) + 1;
    slots.set(item, { item, row, x: 0, width, joined: [] });
  }
  return slots;
}

/** The slots that an arrow visits: its ends, and a new one in each row between them. */
export function routeBetween(from: Slot, to: Slot): Slot[] {
  const step = Math.sign(to.row - from.row);
  const route = [from];
  for (let row = from.row + step; row !== to.row; row += step) {
    route.push({ row, x: 0, width: 0, joined: [] });
  }
  route.push(to);
  route.slice(1).forEach((slot, index) => {
    slot.joined.push(route[index]!);
    route[index]!.joined.push(slot);
  });
  return route;
}

/** Sorts a row by where its slots' neighbours are, which undoes most crossings, and centres it. */
export function arrangeRow(row: Slot[]): void {
  const pull = ({ joined, x }: Slot) =>
    joined.length > 0 ? joined.reduce((sum, other) => sum + other.x, 0) / joined.length : x;
  row.sort((a, b) => pull(a) - pull(b));
  let edge = -row.reduce((sum, slot) => sum + slot.width + MAP.gap, -MAP.gap) / 2;
  for (const slot of row) {
    slot.x = edge + slot.width / 2;
    edge += slot.width + MAP.gap;
  }
}

/** Where an arrow to `other` meets a slot. The arrows on one side of a card keep apart, in order. */
export function portOf(slot: Slot, other: Slot): number {
  const side = [...new Set(slot.joined)].filter(({ row }) => row === other.row)
    .sort((a, b) => a.x - b.x);
  return slot.x + slot.width * ((side.indexOf(other) + 1) / (side.length + 1) - 0.5);
}

export function wireAlong(route: Slot[], middle: number, cardHeight: number): Wire {
  const [from, to] = [route[0]!, route.at(-1)!];
  const isBack = from.row > to.row;
  const pointAt = (slot: Slot, other: Slot): Point => [
    // An arrow back up runs beside the one that comes down.
    middle + portOf(slot, other) + (isBack && slot.item ? 10 : 0),
    slot.row * (cardHeight + MAP.rowGap) + (other.row > slot.row ? cardHeight : 0),
  ];
  const points = route.slice(1).flatMap((slot, index) => {
    const previous = route[index]!;
    return [pointAt(previous, slot), pointAt(slot, previous)];
  });
  // The last stretch is straight, for the arrowhead.
  const [x, y] = points.pop()!;
  const path = curveThrough([...points, [x, y + (isBack ? 7 : -7)], [x, y]], "y");
  return { from: from.item!, to: to.item!, path, classes: isBack ? "back" : "" };
}

/** Nothing, if the map would be too large to read. */
export function drawModuleMap(modules: Item[]): Element | undefined {
  if (modules.length > MAP.maxModules) return undefined;
  const ordered = orderModules(modules);
  const arrows = chooseArrows(ordered);
  if (arrows.length > MAP.maxArrows) return undefined;

  const slots = assignRows(ordered);
  const routes = arrows.map(([from, to]) => routeBetween(slots.get(from)!, slots.get(to)!));

  const rows: Slot[][] = [];
  for (const slot of new Set([...slots.values(), ...routes.flat()])) {
    (rows[slot.row] ??= []).push(slot);
  }
  for (let sweep = 0; sweep < MAP.sweeps; sweep++) rows.forEach(arrangeRow);

  const middle = Math.max(...rows.flat().map((slot) => slot.x + slot.width / 2)) + 1;
  const height = cardHeightFor(modules, cardWidthFor(modules));
  const pitch = height + MAP.rowGap;
  const cards = rows.flat().flatMap(({ item, x, row, width }): Card[] =>
    item ? [{ item, box: { x: middle + x - width / 2, y: row * pitch, width, height } }] : []
  );
  const size = { width: 2 * middle, height: (rows.length - 1) * pitch + height };
  return drawDiagram(size, cards, routes.map((route) => wireAlong(route, middle, height)));
}
