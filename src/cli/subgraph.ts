import type { Graph } from "../../mod.ts";
import { UsageError } from "./usage_error.ts";

function findNode({ nodes, edges }: Graph, name: string): number {
  const fallbacks = new Set(edges.filter(({ via }) => via[0] === "fallback").map(({ to }) => to));
  const [first, ...twins] = nodes.filter((node) => node.name === name && !fallbacks.has(node.id));
  if (!first) {
    const similar = nodes.filter((node) => node.name.toLowerCase().includes(name.toLowerCase()));
    const names = [...new Set(similar.map((node) => `"${node.name}"`))].slice(0, 3);
    const cure = names.length > 0
      ? `Did you mean ${names.join(" or ")}?`
      : "Leave out --root to see every name.";
    throw new UsageError(`No key is called "${name}". ${cure}`);
  }
  if (twins.length > 0) {
    throw new UsageError(
      `${twins.length + 1} keys are called "${name}". ` +
        "Rename one, or give --root a key that depends on the one you mean.",
    );
  }
  return first.id;
}

/** The part of a graph that the node with this display name reaches, numbered afresh. */
export function reachableFrom(graph: Graph, name: string): Graph {
  const targets = graph.nodes.map((): number[] => []);
  for (const { from, to } of graph.edges) targets[from]!.push(to);

  // From old id to new. A map's iterator also visits what is added on the way.
  const ids = new Map([[findNode(graph, name), 0]]);
  for (const from of ids.keys()) {
    for (const to of targets[from]!) if (!ids.has(to)) ids.set(to, ids.size);
  }
  return {
    nodes: [...ids].map(([old, id]) => ({ ...graph.nodes[old]!, id })),
    edges: graph.edges
      .filter(({ from }) => ids.has(from))
      .map((edge) => ({ ...edge, from: ids.get(edge.from)!, to: ids.get(edge.to)! })),
    roots: [0],
  };
}
