// What an async request has ahead of it: whether it may have to wait, and whether it can end.
import { type Failure, through } from "../../errors/failure.ts";
import { components } from "../../owners/graph.ts";
import { isBuilt } from "../../owners/slots.ts";
import type { Outlook, Plan } from "../../plan/records.ts";
import { depsOf, isAsync } from "../../plan/plan.ts";
import { CIRCULAR } from "../../plan/refusal.ts";

const NOTHING_AHEAD: Outlook = { mayWait: false, isEndless: false, waitsAt: [] };

function knownOutlook(plan: Plan): Outlook | undefined {
  // The plan of a per-key result is a transient that shares the cell of its function.
  return isBuilt(plan.cell) && plan.lifetime === "singleton" ? NOTHING_AHEAD : plan.outlook;
}

function workOut(top: Plan): Outlook {
  for (const group of components([top], (plan) => depsOf(plan).filter((p) => !knownOutlook(p)))) {
    const below = group.flatMap(depsOf);
    const isCycle = group.length > 1 || below.includes(group[0]!);
    const outlook = {
      mayWait: group.some((plan) => isAsync(plan) && !plan.fault) ||
        below.some((dep) => knownOutlook(dep)?.mayWait),
      isEndless: isCycle || below.some((dep) => knownOutlook(dep)!.isEndless),
    };
    for (const plan of group) {
      const deps = depsOf(plan);
      const waitsAt = [...deps.keys()].filter((at) => (knownOutlook(deps[at]!) ?? outlook).mayWait);
      plan.outlook = { ...outlook, waitsAt };
    }
  }
  return top.outlook!;
}

export function outlookOf(plan: Plan): Outlook {
  return knownOutlook(plan) ?? workOut(plan);
}

export function mayWait(plan: Plan): boolean {
  return outlookOf(plan).mayWait;
}

/** Once the async singletons below a plan are built, later requests need not look for them. */
export function refineOutlook(plan: Plan): void {
  const { isEndless, waitsAt: before } = outlookOf(plan);
  const mayWaitAt = (position: number) => mayWait(plan.deps![position]!);
  if (before.every(mayWaitAt)) return;
  const waitsAt = before.filter(mayWaitAt);
  plan.outlook = {
    mayWait: isAsync(plan) && !plan.fault || waitsAt.length > 0,
    isEndless,
    waitsAt,
  };
}

/** The failure of a plan whose outlook is endless, with the way round its cycle. */
export function endlessWay(top: Plan): Failure {
  const way = new Set<Plan>();
  let plan: Plan | undefined = top;
  for (; plan && !way.has(plan); plan = depsOf(plan).find((dep) => outlookOf(dep).isEndless)) {
    way.add(plan);
  }
  return through(CIRCULAR, plan ? [...way, plan] : [...way]);
}
