import type { Graph, InjectError } from "../../../mod.ts";
import { type Steps, stepsOf } from "./walk.ts";

/** A problem, and the id of each key on its path. */
export interface Located {
  problem: InjectError;
  ids: (number | undefined)[];
}

/** A path holds names, which keys may share. The edges between them tell which keys are meant. */
function follow(
  { nodes }: Graph,
  steps: Steps,
  firsts: number[],
  { path, code }: InjectError,
): (number | undefined)[] {
  let ways = firsts.map((id) => [id]);
  for (const name of path.slice(1)) {
    const onward = new Map<number, number[]>();
    for (const way of ways) {
      for (const next of steps.get(way.at(-1)!) ?? []) {
        if (nodes[next]!.name === name) onward.set(next, [...way, next]);
      }
    }
    ways = [...onward.values()];
  }
  const isMarked = (id: number) => nodes[id]!.problems.includes(code);
  return ways.find((way) => isMarked(way.at(-1)!)) ?? ways.find((way) => way.some(isMarked)) ??
    path.map(() => undefined);
}

/** Finds the paths of `validate`'s problems in the graph of the same container. */
export function locate(graph: Graph, problems: InjectError[]): Located[] {
  const steps = stepsOf(graph.edges);
  const named = new Map(problems.map(({ path }) => [path[0], [] as number[]]));
  for (const { name, id } of graph.nodes) named.get(name)?.push(id);
  return problems.map((problem) => ({
    problem,
    ids: follow(graph, steps, named.get(problem.path[0])!, problem),
  }));
}
