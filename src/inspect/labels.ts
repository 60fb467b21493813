// What every drawing of a graph says, whatever its format.
import { printable } from "../errors/printable.ts";
import { badArgument } from "../rules/checks.ts";
import type { Graph, GraphEdge, GraphNode } from "./types.ts";

/** Fill and border. The text is dark on all of them, whatever the theme of the page. */
export const COLOURS = {
  singleton: ["#e8f0fe", "#3f6bb3"],
  scoped: ["#e3f4e6", "#3a8549"],
  transient: ["#fdf3dc", "#a87b1c"],
  module: ["#f1f3f5", "#57606a"],
  faulty: ["#fde4e2", "#c4281c"],
} as const;
export const TEXT_COLOUR = "#1b1f24";

/** What the command adds to the nodes and edges of a graph. */
export interface Extras {
  /** The keys of a node that stands for a module. */
  readonly keys?: string[];
  /** How many dependencies an edge between modules stands for. */
  readonly count?: number;
  /** The deepest level at which a tree may list the node's branches. */
  readonly level?: number;
}

function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** Ids are written into the drawing as they are, so they must be the indices that they claim. */
export function checkGraph(caller: string, graph: Graph): Graph {
  const { nodes, edges, roots } = graph ?? {};
  const isId = (id: number) => Number.isInteger(id) && id in nodes;
  const valid = [nodes, edges, roots].every(Array.isArray) &&
    nodes.every((node, index) => node?.id === index) &&
    edges.every((edge) => isId(edge?.from) && isId(edge.to)) && roots.every(isId);
  if (valid) return graph;
  throw badArgument(caller, "the graph", graph, "the result of getGraph(container)");
}

export function colourOf({ problems, lifetime, keys }: GraphNode & Extras): keyof typeof COLOURS {
  if (problems.length) return "faulty";
  return keys ? "module" : lifetime ?? "faulty";
}

/** As in `Mailer = Smtp`, or `Handler #2 = CancelOrder` for an entry of a list. */
function titleOf({ name, constructs, entry }: GraphNode): string {
  const title = entry ? `${name} #${entry.position}` : name;
  const builds = entry?.builds ?? constructs;
  return builds === null ? title : `${title} = ${builds}`;
}

/** The node's title, then its facts, its module and its problems where it has any. */
export function labelOf(node: GraphNode & Extras): string[] {
  const { kind, lifetime, scope, module, problems, keys, hooks = [], opens = [] } = node;
  const facts = [
    scope === null ? lifetime : `${scope} scope`,
    node.async && "async",
    kind !== "constructor" && kind !== "missing" && kind,
    hooks.length > 0 && `${hooks.join(" and ")} hook${hooks.length > 1 ? "s" : ""}`,
    ...opens.map((name) => `opens ${name} scopes`),
  ];
  return [
    titleOf(node),
    keys ? counted(keys.length, "key") : facts.filter(Boolean).join(", "),
    keys || module === null ? "" : `in ${module}`,
    problems.length ? `✗ ${problems.join(", ")}` : "",
  ].filter((line, index) => line || !index).map(printable);
}

/** Empty for a plain dependency. */
export function edgeLabel({ via, count }: GraphEdge & Extras): string {
  return printable(count === undefined ? via.join(" ") : counted(count, "use"));
}

/** Whether the consumer can be constructed without it. */
export function isLoose({ via }: GraphEdge): boolean {
  return via.some((form) => form !== "all" && form !== "props");
}
