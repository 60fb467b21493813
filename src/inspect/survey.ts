// Walks a container's plans without building anything. A dependency form becomes part of an edge.
import { ensureReady } from "../build/request.ts";
import { ownerBehind } from "../container/scope.ts";
import { registeredPlans } from "../container/start_plan.ts";
import { type Context, contextOf, type Plan } from "../plan/context.ts";
import { declaredDepsOf, planFor, planOnce } from "../plan/plan.ts";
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

export function contextBehind(caller: string, container: unknown): Context {
  const owner = ownerBehind(container);
  if (!owner) throw badArgument(caller, "the container", container, "a container of this library");
  ensureReady(owner);
  return contextOf(owner);
}

/** Whether the consumer needs it in order to be constructed. */
export function isImmediate({ via }: Edge): boolean {
  return via.every(({ rule }) => rule.later === undefined);
}

/** Whether it is resolved by a `lazy` or a `provider`, whose caller cannot wait for it. */
export function cannotWait({ via }: Edge): boolean {
  const innermost = via.findLast(({ rule }) => rule.later !== undefined);
  return innermost !== undefined && innermost.rule.kind !== "lazyAsync";
}

/** Whether building it runs code that has a `c`, and so can ask for what no plan shows. */
export function canAsk({ rule, wrappers, transforms }: Plan): boolean {
  return rule.kind === "lambda" || wrappers !== undefined || transforms !== undefined;
}

/** The plans of the keys that modules gave a wrapper or a transform, but no rule or manifest. */
export function merelyHookedPlans(context: Context): Plan[] {
  const { registry } = context;
  return [...registeredKeys(registry)].filter((key) => {
    const { rule, manifest, inputOf } = lookUp(registry, key);
    const isHooked = wrappersOf(registry, key).length > 0 ||
      transformsFor(registry, key).some((transform) => transform.key === key);
    return isHooked && !(rule ?? manifest ?? inputOf);
  }).map((key) => planFor(context, key));
}

function collect(starts: Plan[]): Map<Plan, Node> {
  const nodes = new Map<Plan, Node>();
  function nodeOf(plan: Plan): Node {
    if (!nodes.has(plan)) nodes.set(plan, { plan, edges: [], forms: [] });
    return nodes.get(plan)!;
  }
  function connect(from: Node, plan: Plan, via: Plan[]): void {
    for (const dep of declaredDepsOf(plan)) {
      if (dep.key !== undefined) from.edges.push({ from, to: nodeOf(dep), via });
      else {
        from.forms.push([...via, dep]);
        connect(from, dep, [...via, dep]);
      }
    }
  }
  starts.forEach(nodeOf);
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
  context: Context,
  roots?: unknown,
  further: readonly Plan[] = [],
): Survey {
  const deps = roots === undefined ? [] : checkDependencies(caller, roots);
  const request = planOnce(context, { kind: "request", deps });
  const registered = [...roots === undefined ? registeredPlans(context) : [], ...further];
  const all = collect([request, ...registered]);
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
  const needed = new Set([...all.values()].flatMap(({ edges }) => edges.map(({ to }) => to.plan)));
  for (const plan of [...registered.filter((plan) => !needed.has(plan)), ...registered]) {
    const edge = { from: origin, to: all.get(plan)!, via: [] };
    if (edge.to.entry) continue;
    origin.edges.push(edge);
    spread([edge]);
  }
  return { origin, nodes };
}
