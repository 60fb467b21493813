// Turns the page's data into items that know their neighbours.
import type { Graph, GraphEdge } from "../../../../mod.ts";
import type { Item, Link, Model, PageData } from "./types.ts";

/** As in 5,000. `toLocaleString` takes too long to call for each edge of a large graph. */
export function grouped(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ",");
}

export function counted(count: number, one: string, many = `${one}s`): string {
  return `${grouped(count)} ${count === 1 ? one : many}`;
}

/** Describes the edges that join one pair of items. */
export function summarise(edges: (GraphEdge & { count?: number })[]): Omit<Link, "item"> {
  const { count } = edges[0]!;
  if (count !== undefined) return { label: counted(count, "use"), isLoose: false, count };
  const forms = new Set(edges.map(({ via }) => via.join(" ")));
  return {
    label: [...forms].map((form) => form || (forms.size > 1 ? "direct" : "")).join(", "),
    isLoose: edges.every(({ via }) => via.some((form) => !["all", "props"].includes(form))),
    count: edges.length,
  };
}

/** Each gets an address: `#key=Db`, and `#key=Db&n=2` for the second key of that name. */
export function createItems(type: string, { nodes, edges }: Graph): Item[] {
  const namesakes = new Map<string, number>();
  const items = nodes.map((node): Item => {
    const first = `#${new URLSearchParams({ [type]: node.name })}`;
    const ordinal = (namesakes.get(first) ?? 0) + 1;
    namesakes.set(first, ordinal);
    const href = ordinal > 1 ? `${first}&n=${ordinal}` : first;
    return { node, href, needs: [], usedBy: [], members: [] };
  });

  const pairs = new Map<string, GraphEdge[]>();
  for (const edge of edges) {
    const pair = `${edge.from} ${edge.to}`;
    if (pairs.has(pair)) pairs.get(pair)!.push(edge);
    else pairs.set(pair, [edge]);
  }
  for (const parallel of pairs.values()) {
    const consumer = items[parallel[0]!.from]!;
    const dependency = items[parallel[0]!.to]!;
    const { label, isLoose, count } = summarise(parallel);
    consumer.needs.push({ item: dependency, label, isLoose, count });
    dependency.usedBy.push({ item: consumer, label, isLoose, count });
  }
  return items;
}

export function createModel(data: PageData): Model {
  const keys = createItems("key", data.keys);
  const modules = createItems("module", data.modules);
  const named = new Map(modules.map((module) => [module.node.module, module]));
  for (const key of keys) {
    const { lifetime, module } = key.node;
    const isMissing = lifetime === null && module === null && key.usedBy.length > 0;
    if (!isMissing) key.home = named.get(module);
    key.home?.members.push(key);
  }
  return { data, keys, modules };
}

export function isFaulty({ node }: Item): boolean {
  return node.problems.length > 0;
}

/** The item at an address, however the browser or a person has encoded it. */
export function itemAt({ keys, modules }: Model, hash: string): Item | undefined {
  const href = `#${new URLSearchParams(hash.slice(1))}`;
  return [...keys, ...modules].find((item) => item.href === href);
}

/** A shortest way from a key to each fault among what it needs, nearest first. */
export function waysToFaults(start: Item): Item[][] {
  const previous = new Map<Item, Item | undefined>([[start, undefined]]);
  for (const item of previous.keys()) {
    for (const link of item.needs) if (!previous.has(link.item)) previous.set(link.item, item);
  }
  // Every key of a cycle is marked, and the way to the first of them is enough.
  const isNewFault = (item: Item) =>
    item.node.problems.some((code) =>
      code !== "circular" || !previous.get(item)!.node.problems.includes(code)
    );
  return [...previous.keys()].filter((item) => item !== start && isNewFault(item)).map((fault) => {
    const way: Item[] = [];
    for (let item: Item | undefined = fault; item; item = previous.get(item)) way.push(item);
    return way.reverse();
  });
}

/** Faulty items first, so that no list cuts them off, and then by name. */
export function compareItems(a: Item, b: Item): number {
  return Number(isFaulty(b)) - Number(isFaulty(a)) || a.node.name.localeCompare(b.node.name);
}
