import type { Graph, GraphEdge } from "../../../mod.ts";
import { UsageError } from "../usage_error.ts";
import { findKeys, findMembers, findRoot, findStarts } from "../wiring/names.ts";
import { distances, findRoots, reversed, stepsOf } from "../wiring/walk.ts";

/** The options that choose a part of the graph. */
export interface Filters {
  root?: string;
  usedBy?: string;
  module?: string;
  depth?: number;
  hide: string[];
}

/** A part of a graph, numbered afresh. */
export interface Selection {
  graph: Graph;
  /** The nodes that `--root`, or else `--used-by`, named. */
  starts: number[];
  /** From an id in the whole graph to the id in this part. */
  ids: Map<number, number>;
}

/** What is left of a graph so far, under its old ids. */
interface Part {
  ids: number[];
  edges: GraphEdge[];
}

function keepOnly({ edges }: Part, ids: number[]): Part {
  const kept = new Set(ids);
  return { ids, edges: edges.filter(({ from, to }) => kept.has(from) && kept.has(to)) };
}

/** The starts and what they need, up to `limit` steps away. Edges among the starts always stay. */
function below(part: Part, starts: number[], limit = Infinity): Part {
  const present = new Set(part.ids);
  const found = distances(starts.filter((id) => present.has(id)), stepsOf(part.edges), limit);
  const { ids, edges } = keepOnly(part, [...found.keys()]);
  return { ids, edges: edges.filter(({ from }) => found.get(from)! < Math.max(limit, 1)) };
}

/** The starts and what needs them, up to `limit` steps away. */
function above(part: Part, starts: number[], limit?: number): Part {
  const { ids, edges } = below({ ...part, edges: reversed(part.edges) }, starts, limit);
  return { ids, edges: reversed(edges) };
}

function renumber({ nodes }: Graph, part: Part, roots: number[], starts: number[]): Selection {
  const ids = new Map(part.ids.map((old, id) => [old, id]));
  const present = (olds: number[]) => olds.flatMap((old) => ids.get(old) ?? []);
  const newNodes = part.ids.map((old, id) => ({ ...nodes[old]!, id }));
  const edges = part.edges.map((edge) => ({
    ...edge,
    from: ids.get(edge.from)!,
    to: ids.get(edge.to)!,
  }));
  return {
    graph: { nodes: newNodes, edges, roots: findRoots([...ids.values()], edges, present(roots)) },
    starts: present(starts),
    ids,
  };
}

function refuseEmpty({ root, usedBy, module, hide }: Filters): never {
  const demands = [
    root && `is needed by "${root}"`,
    usedBy && `uses "${usedBy}"`,
    module && `is in the module "${module}"`,
  ].filter(Boolean).join(" and ");
  const keys = hide.length > 0 ? "key that --hide leaves" : "key";
  const problem = demands ? `no ${keys} ${demands}` : "--hide leaves no key";
  throw new UsageError(`There is nothing to draw: ${problem}. Leave out an option.`);
}

/**
 * The keys that pass all the filters. The depth counts from the root, else from the used key, else
 * from the module's keys, else from the keys that nothing needs.
 */
export function select(graph: Graph, filters: Filters): Selection {
  const { root, usedBy, module, depth, hide } = filters;
  const hidden = new Set(hide.flatMap((name) => findKeys(graph, name, "--hide")));
  const roots = root ? [findRoot(graph, root)] : [];
  const used = usedBy ? findStarts(graph, usedBy, "--used-by") : [];
  const members = module ? findMembers(graph, module) : [];

  const all = graph.nodes.map(({ id }) => id);
  let part = keepOnly({ ids: all, edges: graph.edges }, all.filter((id) => !hidden.has(id)));
  if (usedBy) part = above(part, used, root ? Infinity : depth);
  if (root) part = below(part, roots, depth);
  if (module) part = below(part, members, root || usedBy ? 1 : depth ?? 1);
  const isAnchored = root || usedBy || module;
  if (!isAnchored && depth !== undefined) {
    part = below(part, findRoots(part.ids, part.edges), depth);
  }

  if (part.ids.length === 0) refuseEmpty(filters);
  return renumber(graph, part, isAnchored ? roots : graph.roots, root ? roots : used);
}
