import type { Container } from "../container/types.ts";
import { nameOfStep } from "../errors/failure.ts";
import { nameOf } from "../keys/key.ts";
import type { Dependency } from "../keys/types.ts";
import { kindsOf } from "../plan/captive.ts";
import { isAsync } from "../plan/plan.ts";
import { describeEntries } from "./entries.ts";
import { findProblems } from "./findings.ts";
import { containerBehind, type Node, survey } from "./survey.ts";
import type { Graph, GraphNode } from "./types.ts";

function toNode({ plan, forms }: Node, id: number, entry: GraphNode["entry"]): GraphNode {
  const { key, rule, fault, lifetime, options } = plan;
  const hooks = (["start", "stop"] as const).filter((hook) => options[hook]);
  const opens = [...new Set(forms.flatMap((way) => way.at(-1)!.rule.opens?.name ?? []))];
  const type = rule.type ?? rule.assists;
  const kinds = rule.inputOf ?? kindsOf(plan);
  const scope = kinds.map(({ name }) => name).join(" or ") || null;
  return {
    id,
    name: nameOfStep(plan),
    kind: rule.kind,
    constructs: type && type !== key ? nameOf(type) : null,
    lifetime: fault ? null : scope || typeof lifetime === "object" ? "scoped" : lifetime,
    scope,
    module: rule.module || null,
    async: isAsync(plan),
    ...entry && { entry },
    ...hooks.length > 0 && { hooks },
    ...opens.length > 0 && { opens },
    problems: [],
  };
}

/**
 * Describes the wiring as plain JSON data, and builds nothing. {@linkcode toMermaid},
 * {@linkcode toDot} and {@linkcode toTree} draw it.
 *
 * @param roots Describes only these and what they need, in place of all that is registered.
 *
 * @example
 * ```ts
 * import { buildContainer, getGraph } from "@rulewire/inject";
 * import { assertEquals } from "@std/assert";
 *
 * class Clock {}
 * class Signup {
 *   constructor(readonly clock: Clock) {}
 * }
 * const graph = getGraph(buildContainer().apply((rc) => rc.setManifest(Signup, [Clock])));
 * assertEquals(graph.nodes.map(({ name }) => name), ["Signup", "Clock"]);
 * assertEquals(graph.edges, [{ from: 0, to: 1, via: [] }]);
 * ```
 */
export function getGraph(container: Container, roots?: readonly Dependency[]): Graph {
  const found = survey("getGraph", containerBehind("getGraph", container), roots);
  const entries = describeEntries(found.nodes);
  const nodes = new Map(found.nodes.map((node, id) => [node, toNode(node, id, entries.get(node))]));
  for (const { failure: { code }, culprits } of findProblems(found)) {
    for (const culprit of culprits) {
      const problems = nodes.get(culprit)?.problems;
      if (!problems?.includes(code)) problems?.push(code);
    }
  }
  return {
    nodes: [...nodes.values()],
    edges: found.nodes.flatMap(({ edges }) => edges).map(({ from, to, via }) => ({
      from: nodes.get(from)!.id,
      to: nodes.get(to)!.id,
      via: from.plan.rule.kind === "input" ? ["fallback"] : via.map(({ rule }) => rule.kind),
    })),
    roots: [...new Set(found.origin.edges.map(({ to }) => nodes.get(to)!.id))],
  };
}
