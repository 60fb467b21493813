// What is wrong in a survey. Each check takes time in proportion to its nodes and edges.
import { type Failure, withPath } from "../errors/failure.ts";
import { SHARED_CONSUMER_NAME } from "../helpers/dependencies.ts";
import { reach } from "../owners/graph.ts";
import { isBuilt } from "../owners/slots.ts";
import { captive, kindsOf, passesScope } from "../plan/captive.ts";
import { isAsync } from "../plan/plan.ts";
import type { Plan } from "../plan/records.ts";
import { CIRCULAR, MAX_DEPTH, neverReady, TOO_DEEP } from "../plan/refusal.ts";
import { addTo } from "../rules/registry.ts";
import { cannotWait, type Edge, isImmediate, type Node, type Survey } from "./survey.ts";
import { follow, stepsOf, trailTo, waysFromSingletons, waysTo } from "./ways.ts";

export interface Finding {
  readonly failure: Failure;
  /** The nodes that a graph marks. */
  readonly culprits: Node[];
}

/** Overlapping cycles of more keys than this count as one. */
const LONG = 32;

/** @param onward The steps after `start`. */
function finding(failure: Failure, start: Node, onward: Plan[], culprits = [start]): Finding {
  return { failure: withPath(failure, [...trailTo(start), ...onward]), culprits };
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

function* captives(nodes: Node[], edges: Edge[]): Iterable<Finding> {
  const ways = waysFromSingletons(nodes.filter(({ plan }) => kindsOf(plan).length), edges);
  const consumers = new Map<Node, Set<Node>>();
  for (const { from, to, via } of edges) {
    const holds = from.plan.key !== undefined && typeof from.plan.lifetime !== "object";
    if (holds && via.every(passesScope)) addTo(consumers, to, from);
  }
  // A singleton that holds several captives is named with the first, which keeps this linear.
  const named = new Set<Node>();
  const unnamedConsumers = (node: Node) =>
    [...consumers.get(node) ?? []].filter((one) => !named.has(one));
  for (const [holder, steps, end] of ways) {
    // This is cured by an option of the container, and no lifetime has to change.
    const lacksCurrentScope = steps.some(({ rule }) => rule.kind === "provider");
    const above = lacksCurrentScope || named.has(holder)
      ? []
      : [...reach([holder], unnamedConsumers)];
    for (const node of above) named.add(node);
    yield finding(captive(end, holder.plan, above.map(({ plan }) => plan)), holder, steps);
  }
}

function* deferredAsyncTransients(nodes: Node[], edges: Edge[]): Iterable<Finding> {
  const ways = waysTo(
    nodes.filter(({ plan }) => plan.lifetime === "transient" && isAsync(plan)),
    edges,
    cannotWait,
    (edge) => edge.from.plan.lifetime === "transient" && isImmediate(edge),
  );
  for (const [consumer, steps, end] of ways) yield finding(neverReady(end), consumer, steps);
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
    ...deferredAsyncTransients(nodes, edges),
  ];
}
