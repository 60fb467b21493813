import type { GraphEdge } from "../../../mod.ts";

/** For each id, the ids that its edges lead to. */
export type Steps = Map<number, number[]>;

export function reversed<Edge extends GraphEdge>(edges: Edge[]): Edge[] {
  return edges.map((edge) => ({ ...edge, from: edge.to, to: edge.from }));
}

export function stepsOf(edges: GraphEdge[]): Steps {
  const steps: Steps = new Map();
  for (const { from, to } of edges) {
    if (!steps.has(from)) steps.set(from, []);
    steps.get(from)!.push(to);
  }
  return steps;
}

/** How many steps each id within `limit` lies from the nearest start, nearest first. */
export function distances(starts: number[], steps: Steps, limit = Infinity): Map<number, number> {
  const found = new Map(starts.map((id) => [id, 0]));
  // A map's iterator also visits what is added on the way.
  for (const [id, distance] of found) {
    if (distance === limit) break;
    for (const next of steps.get(id) ?? []) if (!found.has(next)) found.set(next, distance + 1);
  }
  return found;
}

/** The ids from which all are reached: `preferred`, those that no edge leads to, one of each ring. */
export function findRoots(ids: number[], edges: GraphEdge[], preferred: number[] = []): number[] {
  const steps = stepsOf(edges);
  const needed = new Set(edges.map(({ to }) => to));
  const roots = [...new Set([...preferred, ...ids.filter((id) => !needed.has(id))])];
  const reached = new Set(distances(roots, steps).keys());
  for (const id of ids) {
    if (reached.has(id)) continue;
    roots.push(id);
    for (const other of distances([id], steps).keys()) reached.add(other);
  }
  return roots;
}
