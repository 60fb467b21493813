// The view that the page opens on, and the view of one module.
import { type Child, type Element, tag } from "./dom.ts";
import { compareItems, counted } from "./model.ts";
import { drawModuleMap } from "./module_map.ts";
import { drawNeighbourhood } from "./neighbourhood.ts";
import {
  badges,
  itemLink,
  lifetimeOf,
  nameOf,
  problemList,
  problemsOf,
  section,
  table,
} from "./parts.ts";
import type { Item, Link, Model } from "./types.ts";

export function moduleTable(modules: Item[]): Child {
  const headings = ["Module", "Keys", "Modules that use it", "Modules it needs"];
  return table(headings, [...modules].sort(compareItems), (module) => [
    [itemLink(module), " ", badges(module.node.problems)],
    ...[module.node.keys!, module.usedBy, module.needs].map(({ length }) => String(length)),
  ]);
}

export function keyTable(keys: Item[]): Child {
  return table(["Key", "Lifetime", "Used by", "Needs"], keys, (key) => [
    [itemLink(key), " ", badges(key.node.problems)],
    lifetimeOf(key),
    String(key.usedBy.length),
    String(key.needs.length),
  ]);
}

export function modulesSection(modules: Item[]): Element {
  const map = drawModuleMap(modules);
  if (!map) return section("Modules", modules.length, moduleTable(modules));
  const guide = "Arrows lead to what a module needs, and violet ones lead back up. Those that " +
    "others imply are left out: point at a module to see all its neighbours.";
  const note = modules.length > 1 && tag("p", { class: "quiet" }, guide);
  return section("Modules", modules.length, map, note);
}

export function overview(model: Model): Child {
  const { keys, modules, data: { title, problems } } = model;
  const totals = [
    keys.length > 0 && counted(keys.length, "key"),
    keys.length > 0 && counted(model.data.keys.edges.length, "dependency", "dependencies"),
    counted(modules.length, "module"),
  ];
  const mostUsed = keys.filter(({ usedBy }) => usedBy.length > 0)
    .sort((a, b) => b.usedBy.length - a.usedBy.length).slice(0, 8);
  const mostUsedTable = table(
    ["Key", "Used by"],
    mostUsed,
    (key) => [itemLink(key), String(key.usedBy.length)],
  );
  const findings = problems.length > 0
    ? problemList(model, problems)
    : tag("p", { class: "clean" }, "✓ None found. Only rulewire check --run sees into lambdas.");
  return [
    tag("h1", { tabindex: -1 }, title),
    tag("p", { class: "quiet" }, totals.filter(Boolean).join(" · ")),
    tag(
      "div",
      { class: "pair overview" },
      tag(
        "div",
        {},
        section("Problems", problems.length, findings),
        mostUsed.length > 0 && section("Most used", undefined, mostUsedTable),
      ),
      modulesSection(modules),
    ),
  ];
}

export function usesTable(title: string, links: Link[]): Element {
  const heaviestFirst = [...links].sort((a, b) => b.count - a.count);
  const cells = ({ item, count }: Link) => [itemLink(item), String(count)];
  return section(title, links.length, table(["Module", "Uses"], heaviestFirst, cells));
}

export function moduleView(model: Model, module: Item): Child {
  const { members, node } = module;
  const missing = members.flatMap(({ needs }) => needs.map(({ item }) => item))
    .filter(({ home }) => !home);
  const problems = problemsOf(model, [...members, ...missing]);
  // With `--by-module`, the page has only the names of the keys.
  const keys = members.length > 0
    ? keyTable([...members].sort(compareItems))
    : table(["Key"], [...node.keys!].sort(), (name) => [name]);
  return [
    tag("h1", { tabindex: -1 }, nameOf(module), " ", badges(node.problems)),
    tag("p", { class: "quiet" }, `Module · ${counted(node.keys!.length, "key")}`),
    problems.length > 0 && section("Problems", problems.length, problemList(model, problems)),
    section("Neighbourhood", undefined, drawNeighbourhood(module)),
    tag(
      "div",
      { class: "pair" },
      section("Keys", node.keys!.length, keys),
      tag("div", {}, usesTable("Used by", module.usedBy), usesTable("Needs", module.needs)),
    ),
  ];
}
