// The view of one key.
import { type Child, type Element, tag } from "./dom.ts";
import { compareItems, isFaulty, waysToFaults } from "./model.ts";
import { drawNeighbourhood } from "./neighbourhood.ts";
import {
  badges,
  fillInPart,
  itemLink,
  lifetimeOf,
  nameOf,
  problemList,
  problemsOf,
  section,
  table,
  trail,
} from "./parts.ts";
import type { Item, Link, Model } from "./types.ts";

export function factList(key: Item): Element {
  const { kind, constructs, async, hooks, opens } = key.node;
  const facts: [string, Child][] = [
    ["Lifetime", tag("span", { class: `item ${key.node.lifetime ?? "faulty"}` }, lifetimeOf(key))],
    ["Module", key.home ? tag("a", { href: key.home.href }, nameOf(key.home)) : "none"],
    ["Rule", `${async ? "async " : ""}${kind}`],
    ["Constructs", constructs],
    ["Hooks", hooks?.join(", ")],
    ["Opens scopes", opens?.join(", ")],
    ["Not shown", kind === "lambda" && "what the lambda asks for when it runs"],
  ];
  const rows = facts.filter(([, value]) => value)
    .map(([term, value]) => tag("div", {}, tag("dt", {}, term), tag("dd", {}, value)));
  return tag("dl", {}, rows);
}

export function linkTable(title: string, links: Link[]): Element {
  const rows = table(["Key", "Lifetime", "Module"], links, ({ item, label }) => [
    [itemLink(item), " ", tag("i", {}, label), " ", badges(item.node.problems)],
    lifetimeOf(item),
    item.node.module,
  ]);
  return section(title, links.length, rows);
}

export function faultSection(ways: Item[][]): Element {
  const list = tag("div", { class: "panel ways" });
  const more = fillInPart(list, ways, 5, (way) => {
    const fault = way.at(-1)!;
    return trail([...way.slice(0, -1).map(itemLink), [
      itemLink(fault),
      " ",
      badges(fault.node.problems),
    ]]);
  });
  return section("Paths to faults", ways.length, list, more);
}

export function keyView(model: Model, key: Item): Child {
  const problems = problemsOf(model, [key]);
  const ways = waysToFaults(key);
  return [
    tag("h1", { tabindex: -1 }, nameOf(key), isFaulty(key) && [" ", badges(key.node.problems)]),
    factList(key),
    problems.length > 0 && section("Problems", problems.length, problemList(model, problems)),
    ways.length > 0 && faultSection(ways),
    section("Neighbourhood", undefined, drawNeighbourhood(key, new Set(ways.flat()))),
    tag(
      "div",
      { class: "pair" },
      linkTable("Used by", [...key.usedBy].sort((a, b) => compareItems(a.item, b.item))),
      linkTable("Needs", key.needs),
    ),
  ];
}
