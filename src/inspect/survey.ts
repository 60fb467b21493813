// Walks a container's plans without building anything. A dependency form becomes part of an edge.
import { ownerBehind } from "../container/scope.ts";
import { registeredPlans } from "../container/start_plan.ts";
import { declaredDepsOf } from "../plan/follow.ts";
import { planFor, planOnce } from "../plan/plan.ts";
import { containerOf, type ContainerState, type Plan } from "../plan/records.ts";
import { isShadowed } from "../plan/shadows.ts";
import { ensureReady } from "../resolve/request.ts";
import { badArgument, checkDependencies } from "../rules/checks.ts";
import { lookUp, registeredKeys, wrappersOf } from "../rules/registry.ts";
import { transformsFor } from "../rules/transform_order.ts";

export interface Node {
  readonly plan: Plan;
  readonly edges: Edge[];
  /** Each form among its dependencies, after the forms around it. */
  readonly forms: Plan[][];
  /** The last edge of a shortest way to it from a root. */
  entry?: Edge;
}

export interface Edge {
  readonly from: Node;
  readonly to: Node;
  /** The forms in between, outermost first. */
  readonly via: Plan[];
}

export interface Survey {
  /** Stands for the caller, and has no key. Its edges lead to the roots. */
  readonly origin: Node;
  /** Breadth first from each root. */
  readonly nodes: Node[];
}

export function containerBehind(caller: string, container: unknown): ContainerState {
  const owner = ownerBehind(container);
  if (!owner) throw badArgument(caller, "the container", container, "a container of this library");
  ensureReady(owner);
  return containerOf(owner);
}

/** Whether the consumer needs it in order to be constructed. */
export function isImmediate({ via }: Edge): boolean {
  return via.every(({ rule }) => rule.lazyDependency === undefined);
}

/** Whether it is resolved by a `lazy` or a `provider`, whose caller cannot wait for it. */
export function cannotWait({ via }: Edge): boolean {
  const innermost = via.findLast(({ rule }) => rule.lazyDependency !== undefined);
  return innermost !== undefined && innermost.rule.kind !== "lazyAsync";
}

/** The plans of the keys that modules gave a wrapper or a transform, but no rule or manifest. */
export function merelyHookedPlans(container: ContainerState): Plan[] {
  const { registry } = container;
  return [...registeredKeys(registry)].filter((key) => {
    const { rule, manifest, inputOf } = lookUp(registry, key);
    const isHooked = wrappersOf(registry, key).length > 0 ||
      transformsFor(registry, key).some((transform) => transform.key === key);
    return isHooked && !(rule ?? manifest ?? inputOf);
  }).map((key) => planFor(container, key));
}

/**
 * What the consumers of a shadowed key get depends on where they are, as with a transient. So an
 * input that has a rule is shown as a transient that falls back on that rule.
 */
function asSeenByConsumers(container: ContainerState, plan: Plan): Plan {
  const { requested, key, rule } = plan;
  if (!isShadowed(container, requested) || rule.inputOf) return plan;
  const inputOf = requested === key ? lookUp(container.registry, key).inputOf : undefined;
  if (inputOf === undefined) return { ...plan, lifetime: "transient" };
  return { ...planOnce(container, { kind: "input", inputOf }, { key, deps: [plan] }), requested };
}

/** Gives the nodes by their plans. That of an input's fallback goes by the input's node. */
function collect(container: ContainerState, starts: Plan[]): Map<Plan | Node, Node> {
  const nodes = new Map<Plan | Node, Node>();
  function nodeOf(plan: Plan, consumer?: Node): Node {
    const isFallback = consumer?.plan.rule.kind === "input";
    const id = isFallback ? consumer : plan;
    if (!nodes.has(id)) {
      const shown = isFallback ? plan : asSeenByConsumers(container, plan);
      nodes.set(id, { plan: shown, edges: [], forms: [] });
    }
    return nodes.get(id)!;
  }
  function connect(from: Node, plan: Plan, via: Plan[]): void {
    for (const dep of declaredDepsOf(plan)) {
      if (dep.key !== undefined) from.edges.push({ from, to: nodeOf(dep, from), via });
      else {
        from.forms.push([...via, dep]);
        connect(from, dep, [...via, dep]);
      }
    }
  }
  for (const plan of starts) nodeOf(plan);
  for (const node of nodes.values()) connect(node, node.plan, []);
  return nodes;
}

/**
 * Without `roots`, they are the registered keys that nothing needs, and one key of each ring.
 *
 * @param further Plans to take in as well, which become roots in the same way.
 */
export function survey(
  caller: string,
  container: ContainerState,
  roots?: unknown,
  further: readonly Plan[] = [],
): Survey {
  const deps = roots === undefined ? [] : checkDependencies(caller, roots);
  const request = planOnce(container, { kind: "request", deps });
  const registered = [...roots === undefined ? registeredPlans(container) : [], ...further];
  const all = collect(container, [request, ...registered]);
  const origin = all.get(request)!;
  const nodes: Node[] = [];
  function spread(edges: Edge[]): void {
    for (const edge of edges) {
      if (edge.to.entry) continue;
      edge.to.entry = edge;
      nodes.push(edge.to);
      for (const next of edge.to.edges) edges.push(next);
    }
  }
  // Every root is its own shortest way, so all of them come before what they need.
  spread([...origin.edges]);
  const needed = new Set([...all.values()].flatMap(({ edges }) => edges.map(({ to }) => to)));
  const candidates = registered.map((plan) => all.get(plan)!);
  for (const to of [...candidates.filter((node) => !needed.has(node)), ...candidates]) {
    const edge = { from: origin, to, via: [] };
    if (edge.to.entry) continue;
    origin.edges.push(edge);
    spread([edge]);
  }
  return { origin, nodes };
}
