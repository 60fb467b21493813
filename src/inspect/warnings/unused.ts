// The `unused` warning: a rule, a manifest or a list that no root reaches.
import { registeredPlans } from "../../container/start_plan.ts";
import { pathOf } from "../../errors/failure.ts";
import { describe } from "../../keys/key.ts";
import type { Key } from "../../keys/types.ts";
import { depsOf } from "../../plan/follow.ts";
import { canAsk } from "../../plan/plan.ts";
import type { ContainerState, Plan } from "../../plan/records.ts";
import { lookUp } from "../../rules/registry.ts";
import type { Survey } from "../survey.ts";
import type { Warning } from "../types.ts";
import { inModule, warning } from "./message.ts";

/** How many keys a message lists. */
const MAX_LISTED = 3;

/** What a module declared for the plan. A child has plans of its own for its parent's rules. */
function declarationOf(plan: Plan): unknown {
  const { rule } = plan;
  return rule.from ? declarationOf(depsOf(plan)[0]!) : rule;
}

function mentionHiddenUses({ nodes }: Survey): string {
  const names = [...new Set(pathOf(nodes.map(({ plan }) => plan).filter(canAsk)))];
  if (names.length === 0) return "";
  const more = names.length > MAX_LISTED ? ` and ${names.length - MAX_LISTED} more` : "";
  const listed = names.slice(0, MAX_LISTED).join(", ") + more;
  return `. A lambda, wrapper or transform may hide a use: see ${listed}`;
}

export function* unusedRules(found: Survey, container: ContainerState): Iterable<Warning> {
  const used = new Set(found.nodes.flatMap(({ plan }) => {
    const { manifest, rule: { assists }, container: { registry } } = plan;
    return [declarationOf(plan), manifest, assists && lookUp(registry, assists).manifest];
  }));
  const cure = `Remove it, or add it to the roots${mentionHiddenUses(found)}`;
  const reportedLists = new Set<Key>();
  for (const plan of registeredPlans(container)) {
    const { key, lists, rule: { module, overloads } } = plan;
    if (used.has(declarationOf(plan)) || lists && reportedLists.has(key!)) continue;
    if (lists) reportedLists.add(key!);
    const what = lists ? "entries" : overloads ? "manifest" : "rule";
    const problem = `No root reaches the ${what} for ${describe(key!)}${inModule(module)}`;
    yield warning("unused", problem, [plan], cure);
  }
}
