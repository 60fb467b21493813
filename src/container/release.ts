// Chooses the cells that a `release`, or a failed `start`, ends.
import { invalid, toError, withPath } from "../errors/failure.ts";
import type { Key } from "../keys/types.ts";
import { hooksDue, runStopHooks } from "../owners/disposal/lifecycle.ts";
import { disposeReleased, withConsumers } from "../owners/disposal/release.ts";
import { createTeardown, disposeInOrder } from "../owners/disposal/teardown.ts";
import { throwDisposalErrors } from "../owners/disposal/teardown.ts";
import { cellDutiesWithin, isPending, withInner } from "../owners/duties.ts";
import type { Cell, CellDuty, DisposalError } from "../owners/records.ts";
import { catchUp, cellsOf, replanReleased } from "../plan/change/catch_up.ts";
import { withAliasTargets } from "../plan/follow.ts";
import { planFor } from "../plan/plan.ts";
import { containerOf, type ContainerState, type Plan } from "../plan/records.ts";
import { ensureReady } from "../resolve/request.ts";
import { checkKey } from "../rules/checks.ts";
import { entriesOf } from "../rules/registry.ts";

/** The container and the children that it remembers, each in step with its ancestors. */
function caughtUp(container: ContainerState): ContainerState[] {
  const containers = [...new Set(withInner(container.owner).map(containerOf))];
  containers.forEach(catchUp);
  return containers;
}

/** The chosen cells, and all that were built on them or are about to be. */
export function cellsToRelease(
  container: ContainerState,
  isChosen: (cell: Cell) => boolean,
): Set<Cell> {
  const containers = caughtUp(container);
  const duties = cellDutiesWithin(container.owner);
  for (const duty of duties) if (isPending(duty)) duty.recordAhead();
  const known = [...containers.flatMap(cellsOf), ...duties.map(({ cell }) => cell)];
  return withConsumers(known, isChosen);
}

/** Stops, disposes and forgets the chosen cells' instances, and all that were built on them. */
export async function releaseCells(
  container: ContainerState,
  isChosen: (cell: Cell) => boolean,
  errors: DisposalError[],
): Promise<void> {
  let cells = cellsToRelease(container, isChosen);
  const includes = ({ cell, retainer }: CellDuty) => cells.has(cell) || cells.has(retainer!);
  const teardown = createTeardown(container, includes, errors, disposeInOrder);
  // The `stop` hooks find everything in place, and may build more on it while they drain.
  while (hooksDue(container.owner, teardown).length > 0) {
    const stopping = container.family.stopping ??= new Set();
    const hooks = runStopHooks(container.owner, teardown);
    stopping.add(hooks);
    await hooks;
    stopping.delete(hooks);
    cells = cellsToRelease(container, isChosen);
  }
  await disposeReleased(container.owner, cells, teardown, () => {
    replanReleased(container);
    caughtUp(container);
  });
}

export function isOwnSingleton(container: ContainerState, cell: Cell): boolean {
  return cell.lifetime === "singleton" && cell.container === container;
}

/** The plans of the key and of its entries, and of what those are aliases of. */
function plansToRelease(container: ContainerState, key: Key): Plan[] {
  const plans = [key, ...entriesOf(container.registry, key)].map((dependency) =>
    planFor(container, dependency)
  );
  const { fault } = plans[0]!;
  if (fault && plans.length === 1) throw toError(withPath(fault, plans), "release");
  if (!plans.some(({ cell }) => isOwnSingleton(container, cell))) {
    const cure = "Release a singleton, from the container that owns it";
    throw invalid("release", "it is not a singleton of this container", cure, key);
  }
  return withAliasTargets(plans);
}

export async function release(container: ContainerState, given: unknown): Promise<void> {
  const key = checkKey("release", given);
  ensureReady(container.owner);
  const keys = new Set(plansToRelease(container, key).map(({ key }) => key));
  // Cells go by their key, as an earlier plan's may still hold an adopted value, or be teardown.
  const isChosen = (cell: Cell) =>
    isOwnSingleton(container, cell) &&
    (cell.role === "entry" ? cell.key === key : keys.has(cell.key));
  const errors: DisposalError[] = [];
  await releaseCells(container, isChosen, errors);
  throwDisposalErrors(errors);
}
