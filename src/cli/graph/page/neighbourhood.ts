// Lays out an item between what uses it, on the left, and what it needs, on the right.
import { type Card, cardHeightFor, curveThrough, drawDiagram, styleOf } from "./diagram.ts";
import { type Element, tag } from "./dom.ts";
import { compareItems, isFaulty } from "./model.ts";
import type { Box, Item, Link, Point, Wire } from "./types.ts";

export const COLUMN = { width: 196, gap: 48, cardGap: 14, top: 30, maxCards: 9 };

/** The items at one distance from the centre. */
export interface Column {
  title: string;
  items: Item[];
  /** How many more there would be. */
  omitted: number;
  /** The centre's links to the items, in the columns next to it. */
  links?: Link[];
}

/**
 * Keeps the order. If not all fit, it prefers what leads to a fault, and then takes from each
 * group in turn, so that no neighbour seems to have none of its own.
 */
export function createColumn(title: string, groups: Item[][], troubled: Set<Item>): Column {
  const all = [...new Set(groups.flat())];
  const urgent = all.filter((item) => troubled.has(item) || isFaulty(item));
  const inTurn = Array.from({ length: COLUMN.maxCards })
    .flatMap((_, turn) => groups.flatMap((group) => group[turn] ?? []));
  const kept = [...new Set([...urgent, ...inTurn])].slice(0, COLUMN.maxCards);
  const items = all.filter((item) => kept.includes(item));
  return { title, items, omitted: all.length - items.length };
}

/** Up to two columns on one side of the centre, nearest first. */
export function columnsBeside(
  centre: Item,
  side: "needs" | "usedBy",
  troubled: Set<Item>,
): Column[] {
  const [nearTitle, farTitle] = side === "needs"
    ? ["Needs", "What they need"]
    : ["Used by", "What uses them"];
  const links = centre[side];
  const direct = links.map(({ item }) => item);
  if (side === "usedBy") direct.sort(compareItems);
  const near = { ...createColumn(nearTitle, [direct], troubled), links };

  const seen = new Set([centre, ...direct]);
  const beyond = near.items.map((neighbour) =>
    neighbour[side].map(({ item }) => item).filter((item) => !seen.has(item))
  );
  const far = createColumn(farTitle, beyond, troubled);
  // Nearly every module lies within two steps of every other.
  const columns = centre.node.keys ? [near] : [near, far];
  return columns.filter(({ items }) => items.length > 0);
}

export function wiresBetween(left: Card[], right: Card[], troubled: Set<Item>): Wire[] {
  return left.flatMap(({ item: from, box: start }) =>
    right.flatMap(({ item: to, box: end }) => {
      const link = from.needs.find(({ item }) => item === to);
      if (!link) return [];
      const points: Point[] = [
        [start.x + start.width, start.y + start.height / 2],
        [end.x - 8, end.y + end.height / 2],
        [end.x - 1, end.y + end.height / 2],
      ];
      const isTroubled = troubled.has(from) && troubled.has(to);
      const classes = `${link.isLoose ? "loose" : ""} ${isTroubled ? "troubled" : ""}`;
      return [{ from, to, path: curveThrough(points, "x"), classes }];
    })
  );
}

/** @param troubled The items on the ways from the centre to a fault. */
export function drawNeighbourhood(centre: Item, troubled = new Set<Item>()): Element {
  const middle: Column = { title: "", items: [centre], omitted: 0 };
  const columns = [
    ...columnsBeside(centre, "usedBy", troubled).reverse(),
    middle,
    ...columnsBeside(centre, "needs", troubled),
  ];
  const pitches = columns.map(({ items }) => cardHeightFor(items, COLUMN.width) + COLUMN.cardGap);
  const heights = columns.map(({ items, omitted }, index) =>
    items.length * pitches[index]! + (omitted > 0 ? COLUMN.top : 0)
  );
  const tallest = Math.max(...heights);

  const labels: Element[] = [];
  const cards = columns.map((column, index) => {
    const boxAt = (row: number): Box => ({
      x: index * (COLUMN.width + COLUMN.gap),
      y: COLUMN.top + (tallest - heights[index]!) / 2 + row * pitches[index]!,
      width: COLUMN.width,
      height: pitches[index]! - COLUMN.cardGap,
    });
    const label = (text: string, y: number) =>
      tag("div", { class: "label", style: styleOf({ ...boxAt(0), y, height: 20 }) }, text);
    labels.push(label(column.title, boxAt(0).y - COLUMN.top));
    if (column.omitted > 0) {
      labels.push(label(`and ${column.omitted} more`, boxAt(column.items.length).y - 4));
    }
    return column.items.map((item, row): Card => ({
      item,
      box: boxAt(row),
      note: column.links?.find((link) => link.item === item)?.label,
      isCurrent: column === middle,
    }));
  });

  const wires = cards.slice(1).flatMap((right, index) =>
    wiresBetween(cards[index]!, right, troubled)
  );
  const size = {
    width: columns.length * (COLUMN.width + COLUMN.gap) - COLUMN.gap,
    height: COLUMN.top + tallest - COLUMN.cardGap,
  };
  return drawDiagram(size, cards.flat(), wires, labels);
}
