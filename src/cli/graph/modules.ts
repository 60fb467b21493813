import type { Graph, GraphEdge, GraphNode } from "../../../mod.ts";
import { findRoots, reversed, stepsOf } from "../wiring/walk.ts";

/** A module, in the shape of a key so that every format can draw it. */
export interface ModuleNode extends GraphNode {
  /** The names of its keys. */
  readonly keys: string[];
}

/** All that one module's keys need of another's. */
export interface ModuleEdge extends GraphEdge {
  /** How many dependencies it stands for. */
  count: number;
}

/** The modules of a graph, and the edges between them. */
export interface ModuleGraph extends Graph {
  readonly nodes: ModuleNode[];
  readonly edges: ModuleEdge[];
}

function createModule(module: string | null, id: number): ModuleNode {
  return {
    id,
    name: module ?? "(no module)",
    kind: "module",
    constructs: null,
    lifetime: null,
    scope: null,
    module,
    async: false,
    problems: [],
    keys: [],
  };
}

/**
 * Folds the keys of each module into one node. A key that nothing supplies is in no module, so its
 * problem is charged to the modules that ask for it.
 *
 * @returns The graph, and for each key the id of its module.
 */
export function foldModules(
  { nodes, edges, roots }: Graph,
): { graph: ModuleGraph; homes: (number | undefined)[] } {
  const consumers = stepsOf(reversed(edges));
  const modules = new Map<string | null, ModuleNode>();
  function moduleOf({ module }: GraphNode): ModuleNode {
    if (!modules.has(module)) modules.set(module, createModule(module, modules.size));
    return modules.get(module)!;
  }

  const homes = nodes.map((node) => {
    const isMissing = node.lifetime === null && node.module === null && consumers.has(node.id);
    const charged = isMissing ? consumers.get(node.id)!.map((id) => nodes[id]!) : [node];
    for (const { problems } of charged.map(moduleOf)) {
      problems.push(...node.problems.filter((code) => !problems.includes(code)));
    }
    if (isMissing) return undefined;
    moduleOf(node).keys.push(node.name);
    return moduleOf(node).id;
  });

  const folded = new Map<string, ModuleEdge>();
  for (const edge of edges) {
    const [from, to] = [homes[edge.from], homes[edge.to]];
    if (from === undefined || to === undefined || from === to) continue;
    const pair = `${from} ${to}`;
    if (!folded.has(pair)) folded.set(pair, { from, to, via: [], count: 0 });
    folded.get(pair)!.count++;
  }

  const graph = { nodes: [...modules.values()], edges: [...folded.values()] };
  const preferred = roots.length === 1 ? roots.flatMap((id) => homes[id] ?? []) : [];
  const ids = graph.nodes.map(({ id }) => id);
  return { graph: { ...graph, roots: findRoots(ids, graph.edges, preferred) }, homes };
}
