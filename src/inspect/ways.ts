// The ways through a survey that problems and warnings show as their paths.
import { passesScope } from "../plan/captive.ts";
import type { Plan } from "../plan/records.ts";
import { MAX_DEPTH } from "../plan/refusal.ts";
import { addTo } from "../rules/registry.ts";
import type { Edge, Node } from "./survey.ts";

/** A path shows at most this many keys above the one that it is about. */
const MAX_ABOVE = 32;

type Way = [consumer: Node, steps: Plan[], end: Plan];

export function stepsOf(edges: Edge[]): Plan[] {
  return edges.flatMap(({ via, to }) => [...via, to.plan]);
}

/** The edges that `next` gives from `first` on, as far as a request would follow them. */
export function follow(first: Edge | undefined, next: (node: Node) => Edge | undefined): Edge[] {
  const edges = [];
  for (let edge = first; edge && edges.length < MAX_DEPTH; edge = next(edge.to)) edges.push(edge);
  return edges;
}

/** A shortest way from a root to the node, both included. */
export function trailTo(node: Node): Plan[] {
  const edges: Edge[] = [];
  for (let edge = node.entry; edge && edges.length < MAX_ABOVE; edge = edge.from.entry) {
    edges.unshift(edge);
  }
  return [(edges[0]?.from ?? node).plan, ...stepsOf(edges)];
}

/**
 * Each edge that `starts` picks and from which `passes` leads to one of the `ends`, with the way
 * there. A consumer gets one way per end.
 */
export function* waysTo(
  ends: Node[],
  edges: Edge[],
  starts: (edge: Edge) => boolean,
  passes: (edge: Edge) => boolean,
): Iterable<Way> {
  const incoming = new Map<Node, Set<Edge>>();
  for (const edge of edges.filter(passes)) addTo(incoming, edge.to, edge);
  const ways = new Map<Node, { edge?: Edge; end: Node }>(ends.map((end) => [end, { end }]));
  for (const [node, { end }] of ways) {
    for (const edge of incoming.get(node) ?? []) {
      if (!ways.has(edge.from)) ways.set(edge.from, { edge, end });
    }
  }
  const lastConsumer = new Map<Node, Node>();
  for (const edge of edges.filter(starts)) {
    const end = ways.get(edge.to)?.end;
    if (!end || lastConsumer.get(end) === edge.from) continue;
    lastConsumer.set(end, edge.from);
    yield [edge.from, stepsOf(follow(edge, (next) => ways.get(next)!.edge)), end.plan];
  }
}

/** The ways by which a singleton comes to hold one of the `ends`, through transients only. */
export function waysFromSingletons(ends: Node[], edges: Edge[]): Iterable<Way> {
  return waysTo(
    ends,
    edges,
    ({ from, via }) => from.plan.lifetime === "singleton" && via.every(passesScope),
    ({ from, via }) => passesScope(from.plan) && via.every(passesScope),
  );
}
