// What is wrong in a survey. Each check takes time in proportion to its nodes and edges.
import { Failure, through } from "../errors/failure.ts";
import { SHARED_CONSUMER_NAME } from "../helpers/dependencies.ts";
import { nameOf } from "../keys/key.ts";
import { isBuilt } from "../owners/slots.ts";
import { captive, kindsOf, passesScope } from "../plan/captive.ts";
import type { Plan } from "../plan/context.ts";
import { CIRCULAR, TOO_DEEP } from "../plan/outlook.ts";
import { isAsync, MAX_DEPTH } from "../plan/plan.ts";
import { addTo } from "../rules/registry.ts";
import { type Edge, isImmediate, type Node, type Survey } from "./survey.ts";

export interface Finding {
  readonly failure: Failure;
  /** The nodes that a graph marks. */
  readonly culprits: Node[];
}

/** Beyond this many keys, a path starts further down and overlapping cycles count as one. */
const LONG = 32;

/** @param onward The steps after `start`. */
function finding(failure: Failure, start: Node, onward: Plan[], culprits = [start]): Finding {
  const edges: Edge[] = [];
  for (let edge = start.entry; edge && edges.length < LONG; edge = edge.from.entry) {
    edges.unshift(edge);
  }
  const trail = [(edges[0]?.from ?? start).plan, ...stepsOf(edges), ...onward];
  return { failure: through(failure, trail), culprits };
}

function stepsOf(edges: Edge[]): Plan[] {
  return edges.flatMap(({ via, to }) => [...via, to.plan]);
}

/** The edges that `next` gives from `first` on, as far as a request would follow them. */
function follow(first: Edge | undefined, next: (node: Node) => Edge | undefined): Edge[] {
  const edges = [];
  for (let edge = first; edge && edges.length < MAX_DEPTH; edge = next(edge.to)) edges.push(edge);
  return edges;
}

function* faults({ origin, nodes }: Survey): Iterable<Finding> {
  for (const node of [origin, ...nodes]) {
    const { fault, lifetime, key } = node.plan;
    if (fault) yield finding(fault, node, []);
    for (const forms of node.forms) {
      const { fault, rule } = forms.at(-1)!;
      const shared = rule.kind === "consumerName" &&
        (lifetime !== "transient" || key === undefined);
      if (fault ?? shared) yield finding(fault ?? SHARED_CONSUMER_NAME, node, forms);
    }
  }
}

/** One finding per edge that closes a cycle, so that cutting those edges leaves none. */
function* cycles(nodes: Node[], finished: Node[]): Iterable<Finding> {
  const depths = new Map<Node, number>();
  const FINISHED = -1;
  for (const root of nodes) {
    if (depths.has(root)) continue;
    depths.set(root, 0);
    const stack = [{ edge: root.entry!, rest: root.edges.values(), closed: new Set<Node>() }];
    /** The stack up to here is part of a long cycle that has been reported. */
    let reported = -1;
    while (stack.length) {
      const { edge: { to: node }, rest, closed } = stack.at(-1)!;
      const edge = rest.next().value;
      if (!edge) {
        depths.set(node, FINISHED);
        finished.push(node);
        stack.pop();
        reported = Math.min(reported, stack.length - 1);
        continue;
      }
      const depth = depths.get(edge.to);
      if (!isImmediate(edge) || depth === FINISHED || closed.has(edge.to)) continue;
      if (depth === undefined) {
        depths.set(edge.to, stack.length);
        stack.push({ edge, rest: edge.to.edges.values(), closed: new Set() });
        continue;
      }
      if (stack.length - depth > LONG) {
        if (depth <= reported) continue;
        reported = stack.length - 1;
      }
      closed.add(edge.to);
      const lap = [...stack.slice(depth + 1).map(({ edge }) => edge), edge];
      yield finding(CIRCULAR, edge.to, stepsOf(lap), lap.map(({ to }) => to));
    }
  }
}

/** @param finished The nodes, each after what it needs. */
function* deepChains(finished: Node[]): Iterable<Finding> {
  const chains = new Map<Node, { length: number; edge?: Edge; end: Node }>();
  const reported = new Set<Node>();
  for (const node of finished) {
    if (isBuilt(node.plan.cell)) continue;
    chains.set(node, { length: 1, end: node });
    for (const edge of node.edges.filter(isImmediate)) {
      const below = edge.to === node ? undefined : chains.get(edge.to);
      if (below && below.length >= chains.get(node)!.length) {
        chains.set(node, { length: below.length + 1, edge, end: below.end });
      }
    }
    const { length, edge, end } = chains.get(node)!;
    if (length <= MAX_DEPTH || reported.has(end)) continue;
    reported.add(end);
    yield finding(TOO_DEEP, node, stepsOf(follow(edge, (next) => chains.get(next)?.edge)));
  }
}

/**
 * Each edge that `starts` picks and from which `passes` leads to one of the `ends`, with the way
 * there. A consumer gets one way per end.
 */
function* waysTo(
  ends: Node[],
  edges: Edge[],
  starts: (edge: Edge) => boolean,
  passes: (edge: Edge) => boolean,
): Iterable<[consumer: Node, steps: Plan[], end: Plan]> {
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

function* captives(nodes: Node[], edges: Edge[]): Iterable<Finding> {
  const ways = waysTo(
    nodes.filter(({ plan }) => kindsOf(plan).length),
    edges,
    ({ from, via }) => from.plan.lifetime === "singleton" && via.every(passesScope),
    ({ from, via }) => passesScope(from.plan) && via.every(passesScope),
  );
  for (const [holder, steps, end] of ways) yield finding(captive(end, holder.plan), holder, steps);
}

/** A `lazy` or a `provider` cannot wait, and an async transient is never there beforehand. */
function* neverReady(nodes: Node[], edges: Edge[]): Iterable<Finding> {
  const ways = waysTo(
    nodes.filter(({ plan }) => plan.lifetime === "transient" && isAsync(plan)),
    edges,
    (edge) => !isImmediate(edge),
    (edge) => edge.from.plan.lifetime === "transient" && isImmediate(edge),
  );
  for (const [consumer, steps, { key }] of ways) {
    const problem = `${nameOf(key!)} is an async transient, and lazy() and provider() cannot wait`;
    const cure = "Inject it directly, or give it a longer lifetime and build it first";
    yield finding(new Failure("async-not-ready", problem, cure), consumer, steps);
  }
}

export function findProblems(survey: Survey): Finding[] {
  const { origin, nodes } = survey;
  const edges = [origin, ...nodes].flatMap(({ edges }) => edges);
  const finished: Node[] = [];
  return [
    ...faults(survey),
    ...cycles(nodes, finished),
    ...deepChains(finished),
    ...captives(nodes, edges),
    ...neverReady(nodes, edges),
  ];
}
