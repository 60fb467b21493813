// Draws cards and the arrows between them, wherever a layout has put them.
import { browser, type Element, svgTag, tag } from "./dom.ts";
import { captionOf, nameOf, toneOf, wrappable } from "./parts.ts";
import type { Box, Item, Point, Wire } from "./types.ts";

/** A card in a diagram. */
export interface Card {
  item: Item;
  box: Box;
  /** Said on the card's edge, such as how it is injected. */
  note?: string;
  isCurrent?: boolean;
}

export function styleOf({ x, y, width, height }: Box): string {
  return `left:${x}px;top:${y}px;width:${width}px;height:${height}px`;
}

/** Path data for a line that leaves and reaches each point along one axis. */
export function curveThrough(points: Point[], axis: "x" | "y"): string {
  return points.map(([x, y], index) => {
    if (index === 0) return `M${x},${y}`;
    const [lastX, lastY] = points[index - 1]!;
    const [middleX, middleY] = [(x + lastX) / 2, (y + lastY) / 2];
    return axis === "x"
      ? `C${middleX},${lastY} ${middleX},${y} ${x},${y}`
      : `C${lastX},${middleY} ${x},${middleY} ${x},${y}`;
  }).join(" ");
}

export function drawCard({ item, note, isCurrent }: Omit<Card, "box">, style: string): Element {
  return tag(
    "a",
    {
      class: `card ${toneOf(item)}`,
      href: item.href,
      style,
      title: `${nameOf(item)}\n${captionOf(item)}`,
      "aria-current": isCurrent ? "page" : "false",
    },
    tag("b", {}, wrappable(nameOf(item))),
    tag("span", {}, wrappable(captionOf(item))),
    note && tag("i", {}, note),
  );
}

/** The height that lets each of these cards show its text, which only the browser can tell. */
export function cardHeightFor(items: Item[], width: number): number {
  const cards = items.map((item) => drawCard({ item }, `width:${width}px`));
  const trial = tag("div", {}, cards);
  browser().document.body.append(trial);
  const height = Math.max(...cards.map(({ offsetHeight }) => offsetHeight));
  trial.remove();
  return height;
}

export function drawArrowhead(): Element {
  const size = { markerWidth: 7, markerHeight: 7, markerUnits: "userSpaceOnUse" };
  return svgTag(
    "marker",
    { id: "arrow", refX: 6, refY: 3.5, orient: "auto", ...size },
    svgTag("path", { d: "M0,0 7,3.5 0,7Z" }),
  );
}

/** Pointing at a card, or moving the focus to it, fades all that is not its direct neighbour. */
export function drawDiagram(
  size: { width: number; height: number },
  cards: Card[],
  wires: Wire[],
  extras: Element[] = [],
): Element {
  const cardElements = cards.map((card) => drawCard(card, styleOf(card.box)));
  const wireElements = wires.map(({ path, classes }) =>
    svgTag("path", { d: path, class: `wire ${classes}` })
  );

  function spotlight(chosen?: Item): void {
    const near = new Set(chosen && [...chosen.needs, ...chosen.usedBy].map(({ item }) => item));
    cards.forEach(({ item }, index) => {
      cardElements[index]!.classList.toggle(
        "faded",
        !!chosen && item !== chosen && !near.has(item),
      );
    });
    wires.forEach(({ from, to }, index) => {
      const touches = from === chosen || to === chosen;
      wireElements[index]!.classList.toggle("lit", touches);
      wireElements[index]!.classList.toggle("faded", !!chosen && !touches);
    });
  }
  cardElements.forEach((element, index) => {
    for (const [begin, end] of [["mouseenter", "mouseleave"], ["focus", "blur"]] as const) {
      element.addEventListener(begin, () => spotlight(cards[index]!.item));
      element.addEventListener(end, () => spotlight());
    }
  });

  const canvas = tag(
    "div",
    { class: "diagram", style: `width:${size.width}px;height:${size.height}px` },
    svgTag("svg", { ...size, "aria-hidden": "true" }, drawArrowhead(), wireElements),
    cardElements,
    extras,
  );
  return tag("div", { class: "panel" }, canvas);
}
