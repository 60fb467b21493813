// An async request first awaits, side by side, all that is declared async below it. Then it builds
// the rest as a synchronous one would, so that `getAsync` agrees with `get`.
import { withPath } from "../../errors/failure.ts";
import { recordUse, usedBy } from "../../owners/cell.ts";
import { addPending, settlePending } from "../../owners/duties.ts";
import { reach } from "../../owners/graph.ts";
import { nearestScope } from "../../owners/owner.ts";
import { type Cell, HARD, type Owner } from "../../owners/records.ts";
import { buildInSlot, isBuilt } from "../../owners/slots.ts";
import { currentPlan, planIn } from "../../plan/follow.ts";
import type { Plan } from "../../plan/records.ts";
import { CIRCULAR } from "../../plan/refusal.ts";
import { type Build, DONE, GATHERING, NOT_RUNNING } from "../build.ts";
import { takeValue } from "../cycles/hold.ts";
import { explainFailure } from "../explain.ts";
import { openTransient } from "../open_build.ts";
import { beginRequest, ensureReady, handToCaller, noteUse, request } from "../request.ts";
import { resolve, runBuild } from "../resolve.ts";
import { plansAhead } from "../resolver.ts";
import { asyncDependenciesOf, cycleFailure, mayWait } from "./async_dependencies.ts";
import { beginJob } from "./job.ts";
import { failureBelow, firstFailed, Preparation, recordAhead } from "./preparation.ts";

function asyncCellsAhead(plan: Plan): Cell[] {
  return [...plansAhead(plan)].map(({ cell }) => cell).filter((cell) =>
    cell.isAsync && !isBuilt(cell)
  );
}

/** Whether the plan needs the async key whose factory or `initAsync` is running. */
export function needsRunningJob(plan: Plan): boolean {
  const { running } = plan.container.family;
  if (!running?.isAsync) return false;
  return reach(asyncCellsAhead(plan), (cell) => isBuilt(cell) ? [] : usedBy(cell, HARD)).has(
    running,
  );
}

/** A scoped key's factory may ask for the same key in another scope. */
function isRunningFor(requester: Owner, cell: Cell): boolean {
  if (typeof cell.lifetime !== "object") return true;
  const scope = nearestScope(requester, cell.lifetime);
  const build = scope && buildInSlot(scope, cell) as Build | undefined;
  return build !== undefined && build.hooksAtEntry !== NOT_RUNNING;
}

/** An async factory that asks for something which needs it would wait for itself. */
function refuseWaitForSelf(plan: Plan, owner: Owner, running: Cell): void {
  if (needsRunningJob(plan) && isRunningFor(owner, running)) {
    throw withPath(CIRCULAR, plan.cell === running ? plan : [plan, running]);
  }
  for (const cell of asyncCellsAhead(plan)) recordUse(running, cell, HARD);
}

/** Like {@linkcode request}, but waits for what is async. */
export async function requestAsync(given: Plan, owner: Owner, consumer?: Build): Promise<unknown> {
  const plan = planIn(owner, given);
  if (!mayWait(plan)) return request(plan, owner, consumer);
  const { running } = owner.container.family;
  const preparation = new Preparation(beginJob);
  const pending = addPending("request", owner, plan.cell, undefined, () => recordAhead(plan));
  try {
    if (asyncDependenciesOf(plan).hasCycle) throw cycleFailure(plan);
    if (running?.isAsync) refuseWaitForSelf(plan, owner, running);
    if (running && plan.cell.role === "one-off") recordAhead(plan);
    noteUse(plan, consumer);
    const build = plan.lifetime === "transient" ? openTransient(plan, owner, consumer) : undefined;
    for (let waits; (waits = preparation.ofRequest(plan, owner, build)).length > 0;) {
      const failed = await firstFailed(waits);
      if (failed) throw failureBelow(plan, failed);
      // A finished transient may be the caller's already, and then nobody else would dispose it.
      if (build?.stage !== DONE) ensureReady(owner);
      // A key that was replaced in the meantime may have any lifetime now.
      const successor = build ? plan : currentPlan(plan);
      if (successor !== plan) return await requestAsync(successor, owner, consumer);
    }
    if (build?.failure) throw build.failure;
    beginRequest(owner);
    if (build?.stage === GATHERING) runBuild(build);
    return handToCaller(plan, owner, build ? takeValue(build) : resolve(plan, owner));
  } catch (thrown) {
    throw explainFailure(thrown, owner, consumer);
  } finally {
    preparation.end();
    settlePending(pending);
  }
}
