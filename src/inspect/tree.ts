import { checkGraph, edgeLabel, type Extras, labelOf } from "./labels.ts";
import type { Graph, GraphEdge, GraphNode } from "./types.ts";

/** A deeper branch goes on as a tree of its own, so that indentation cannot outgrow the graph. */
const MAX_LEVELS = 12;

/**
 * Draws a graph as indented text. A key's dependencies are listed once.
 *
 * @example
 * ```ts
 * import { buildContainer, getGraph, toTree } from "@rulewire/inject";
 * import { assertEquals } from "@std/assert";
 *
 * class Clock {}
 * class Signup {
 *   constructor(readonly clock: Clock) {}
 * }
 * const graph = getGraph(buildContainer().apply((rc) => rc.setManifest(Signup, [Clock])));
 * assertEquals(toTree(graph), "Signup  (singleton)\n└─ Clock  (singleton)\n");
 * ```
 */
export function toTree(graph: Graph): string {
  const { nodes, edges, roots } = checkGraph("toTree", graph);
  const outgoing = nodes.map((): GraphEdge[] => []);
  for (const edge of edges) outgoing[edge.from]!.push(edge);
  const tops = new Set(roots);
  const expanded = new Set<number>();
  let text = "";

  function draw(id: number, lead: string, indent: string, level: number): void {
    const node: GraphNode & Extras = nodes[id]!;
    const [name, ...facts] = labelOf(node);
    const branches = outgoing[id]!;
    if (branches.length && level >= MAX_LEVELS && !expanded.has(id)) tops.add(id);
    const comesLater = level > 0 && (tops.has(id) || level > (node.level ?? Infinity));
    const elsewhere = expanded.has(id) ? "above" : comesLater ? "below" : "";
    const pointer = branches.length && elsewhere ? `  see ${elsewhere}` : "";
    text += `${lead}${name}  (${facts.join(", ")})${pointer}\n`;
    if (elsewhere) return;
    expanded.add(id);
    branches.forEach((edge, index) => {
      const [fork, rail] = index < branches.length - 1 ? ["├─ ", "│  "] : ["└─ ", "   "];
      const label = edgeLabel(edge);
      const via = label ? `[${label}] ` : "";
      draw(edge.to, indent + fork + via, indent + rail, level + 1);
    });
  }
  for (const id of tops) draw(id, "", "", 0);
  return text;
}
