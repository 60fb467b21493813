// Tells the entries of a list apart, which all go by the name of its key.
import { nameOfStep } from "../errors/failure.ts";
import { nameOf } from "../keys/key.ts";
import { entriesOf } from "../rules/registry.ts";
import type { Node } from "./survey.ts";
import type { GraphNode } from "./types.ts";

/** Where a chain of aliases ends. One that runs in a ring ends before it would repeat itself. */
function followAliases(start: Node): Node {
  const chain = new Set([start]);
  for (const { plan, edges } of chain) {
    if (plan.rule.kind === "alias" && edges[0]) chain.add(edges[0].to);
  }
  return [...chain].at(-1)!;
}

function nameProduct(entry: Node): string | null {
  const { plan } = followAliases(entry);
  const { kind, type, assists, call } = plan.rule;
  const constructed = type ?? assists;
  if (constructed) return nameOf(constructed);
  if (plan.requested !== entry.plan.requested) return nameOfStep(plan);
  const name = kind === "factory" || kind === "lambda" ? call?.name : undefined;
  return typeof name === "string" && name ? `${name}()` : null;
}

/** The `entry` field of each node that is an `addRule` entry. */
export function describeEntries(nodes: readonly Node[]): Map<Node, GraphNode["entry"]> {
  const positions = new Map<unknown, number>();
  const described = new Map<Node, GraphNode["entry"]>();
  for (const node of nodes) {
    const { container, key, requested } = node.plan;
    if (requested !== key && !positions.has(requested)) {
      entriesOf(container.registry, key!).forEach((entry, index) =>
        positions.set(entry, index + 1)
      );
    }
    const position = positions.get(requested);
    if (position) described.set(node, { position, builds: nameProduct(node) });
  }
  return described;
}
