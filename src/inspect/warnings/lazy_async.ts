// The `lazy-async` warning: a `lazy` or a `provider` leads to a key that it cannot wait for.
import { isEager } from "../../container/start_plan.ts";
import { nameOf } from "../../keys/key.ts";
import { findPath, reach } from "../../owners/graph.ts";
import { isDeferring } from "../../plan/cures.ts";
import { isAsync } from "../../plan/plan.ts";
import { addTo } from "../../rules/registry.ts";
import { cannotWait, isImmediate, type Node, type Survey } from "../survey.ts";
import type { Warning } from "../types.ts";
import { stepsOf, trailTo } from "../ways.ts";
import { warning } from "./message.ts";

function immediateDeps({ edges }: Node): Node[] {
  return edges.filter(isImmediate).map(({ to }) => to);
}

/** Whether it is async, and `start` cannot build it ahead of time. */
function isAsyncOnDemand({ plan }: Node): boolean {
  return isAsync(plan) && plan.lifetime !== "singleton";
}

export function* lazyAsyncKeys({ nodes }: Survey): Iterable<Warning> {
  const consumers = new Map<Node, Set<Node>>();
  for (const node of nodes) for (const dep of immediateDeps(node)) addTo(consumers, dep, node);
  const waiting = reach(nodes.filter(isAsyncOnDemand), (node) => consumers.get(node));
  const waitingDeps = (node: Node) => immediateDeps(node).filter((dep) => waiting.has(dep));
  for (const holder of nodes) {
    for (const edge of holder.edges.filter((edge) => cannotWait(edge) && waiting.has(edge.to))) {
      const awaited = reach([holder], waitingDeps);
      const isReady = (node: Node) =>
        isEager(node.plan) || node.plan.lifetime !== "transient" && awaited.has(node);
      const next = (node: Node) => waitingDeps(node).filter((dep) => !isReady(dep));
      const way = isReady(edge.to) ? undefined : findPath(edge.to, isAsyncOnDemand, next);
      if (way === undefined) continue;
      const form = edge.via.findLast(isDeferring)!.rule.kind;
      const [name, asyncKey] = [nameOf(holder.plan.key!), nameOf(way.at(-1)!.plan.key!)];
      const steps = way.slice(1).map((to, at) => way[at]!.edges.find((one) => one.to === to)!);
      yield warning(
        "lazy-async",
        `A ${form}() of ${name} leads to ${asyncKey}, which is async, and ${form}() cannot wait`,
        [...trailTo(holder), ...stepsOf([edge, ...steps])],
        `Write lazyAsync(...) in place of ${form}(...), or have ${name} take ${asyncKey} itself`,
      );
    }
  }
}
