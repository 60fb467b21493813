// What `check --root` passes over.
import type { Graph, GraphNode, Report, Warning } from "../../../mod.ts";
import { locate } from "../wiring/problems.ts";
import { distances, stepsOf } from "../wiring/walk.ts";

/** No warning calls such a key unused, since nothing is registered for it. */
function isUnsupplied({ problems }: GraphNode): boolean {
  return problems.includes("no-rule") || problems.includes("no-manifest");
}

/** Leaves out the problems of the keys that only unused rules lead to. */
export function withoutUnused(
  report: Report,
  graph: Graph,
  roots: string[],
  warnings: Warning[],
): Report {
  const unused = new Set(warnings.flatMap(({ code, path }) => code === "unused" ? path : []));
  const steps = stepsOf(graph.edges);
  const below = (isStart: (node: GraphNode) => boolean) =>
    distances(graph.nodes.filter(isStart).map(({ id }) => id), steps);
  const belowUnused = below(({ name }) => unused.has(name));
  const inUse = below((node) =>
    roots.includes(node.name) ||
    !unused.has(node.name) && !(isUnsupplied(node) && belowUnused.has(node.id))
  );
  const problems = locate(graph, report.problems)
    .filter(({ ids }) => ids.at(-1) === undefined || inUse.has(ids.at(-1)!))
    .map(({ problem }) => problem);
  return { ...report, ok: problems.length === 0, problems };
}
