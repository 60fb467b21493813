// All that helpers may ask of the engine. A recipe's `bind` gets an injection point, and passes it
// to these.
import type { Dependency, Key } from "../keys/types.ts";
import { expectLateUses } from "../owners/cell.ts";
import { createTeardown, disposeInOrder, runTeardown } from "../owners/disposal/teardown.ts";
import { throwDisposalErrors } from "../owners/disposal/teardown.ts";
import { addSignal } from "../owners/duties.ts";
import { closedAround } from "../owners/owner.ts";
import {
  addOwnedInstance,
  belongsElsewhere,
  isDisposable,
  keepClaim,
} from "../owners/ownership.ts";
import { claimOn } from "../owners/ownership.ts";
import { type Cell, DISPOSING, type Lifetime, type OwnedSignal } from "../owners/records.ts";
import { planOnce, timeoutOf } from "../plan/plan.ts";
import { containerOf, type Plan } from "../plan/records.ts";
import { CIRCULAR } from "../plan/refusal.ts";
import type { InjectionPoint, Recipe } from "../rules/recipe.ts";
import { requestAsync } from "./async/request.ts";
import { type Build, keyedConsumer } from "./build.ts";
import { addCleanup, belongsToCaller } from "./dispose_on_failure.ts";
import { explainFailure } from "./explain.ts";
import { resolveEachTime, resolveOnce, resolveOnceAsync } from "./lazy.ts";
import { ensureReady, request } from "./request.ts";

/** An injection point is a build, which helpers are not to look into. */
function buildAt(point: InjectionPoint): Build {
  return point as Build;
}

function announced(point: InjectionPoint, resolve: () => unknown): () => unknown {
  buildAt(point).plan.container.settings.trial?.onDeferred(point, resolve);
  return resolve;
}

/** A function that resolves the dependency at its first call. */
export function lazyAt(point: InjectionPoint, dependency: Dependency): () => unknown {
  return announced(point, resolveOnce(buildAt(point), dependency));
}

/** The same, for a function that waits for what is async. */
export function lazyAsyncAt(point: InjectionPoint, dependency: Dependency): () => unknown {
  return announced(point, resolveOnceAsync(buildAt(point), dependency));
}

/** A function that resolves the dependency at each call. */
export function providerAt(point: InjectionPoint, dependency: Dependency): () => unknown {
  return announced(point, resolveEachTime(buildAt(point), dependency));
}

export interface Consumer {
  readonly key: Key;
  readonly lifetime: Lifetime;
  readonly isAlias: boolean;
}

/** The consumer, the consumer's consumer and so on, up to the first that is not a transient. */
export function consumersOf(point: InjectionPoint): Consumer[] {
  const consumers = [];
  for (let build = keyedConsumer(buildAt(point)); build; build = keyedConsumer(build)) {
    const { key, lifetime, rule } = build.plan;
    consumers.push({ key: key!, lifetime, isAlias: rule.kind === "alias" });
  }
  return consumers;
}

function isEnding(cell: Cell | undefined): boolean {
  return cell !== undefined && (cell.isReleased || cell.isBeingUndone);
}

/** Aborts the controller when the injection point's consumer is given up, released or disposed. */
export function abortWithConsumer(
  point: InjectionPoint,
  controller: OwnedSignal["controller"],
): void {
  const consumer = keyedConsumer(buildAt(point)) ?? buildAt(point);
  const { owner, plan: { cell }, retainer } = consumer;
  if (closedAround(owner) || isEnding(cell) || isEnding(retainer?.cell)) controller.abort();
  else addCleanup(consumer, addSignal(owner, cell, retainer?.cell, controller));
}

/** Throws if the consumer's owner has been disposed. It does not throw while disposers run. */
export function ensureUsable(point: InjectionPoint): void {
  ensureReady(buildAt(point).owner, DISPOSING);
}

/** What the recipe owns counts as an instance of the injection point's own key. */
function planAt(holder: Build, recipe: Recipe): Plan {
  const { owner, plan: { cell, options: { timeout } } } = holder;
  ensureUsable(holder);
  if (!recipe.owns) return planOnce(containerOf(owner), recipe);
  // The result is made after the injection point's consumers, yet must be disposed after them too.
  expectLateUses(owner.container);
  return planOnce(containerOf(owner), { ...recipe, options: { timeout } }, { cell });
}

/** Builds by a recipe at any later time, with the same errors and hooks as any other request. */
export function resolveRecipe(point: InjectionPoint, recipe: Recipe): unknown {
  const holder = buildAt(point);
  return request(planAt(holder, recipe), holder.owner, holder);
}

export function resolveRecipeAsync(point: InjectionPoint, recipe: Recipe): Promise<unknown> {
  const holder = buildAt(point);
  return requestAsync(planAt(holder, recipe), holder.owner, holder);
}

/** Disposes one result of {@linkcode resolveRecipeAsync} ahead of its owner. */
export async function disposeResult(point: InjectionPoint, result: unknown): Promise<void> {
  const { owner, plan, retainer } = buildAt(point);
  let claim = claimOn(owner.container, result);
  // What is the caller's is on nobody's books, until the caller gives it back here.
  if (
    !claim && belongsToCaller(owner, retainer) && isDisposable(result) &&
    !belongsElsewhere(owner, result)
  ) {
    claim = addOwnedInstance(owner, result, plan.cell, undefined, undefined, timeoutOf(plan));
  }
  const teardown = createTeardown(
    owner.container,
    (duty) => duty.type === "owned" && duty.cell === plan.cell && duty.instance === result,
  );
  const disposal = runTeardown(disposeInOrder(owner, teardown));
  if (claim?.cell === plan.cell) keepClaim(claim);
  await disposal;
  throwDisposalErrors(teardown.errors);
}

/** Whether a disposer is on the call stack. */
export function isInDisposer(point: InjectionPoint): boolean {
  return buildAt(point).owner.container.family.disposing.length > 0;
}

/** The error for a function of the injection point's that has come to call itself. */
export function circularAt(point: InjectionPoint): Error {
  return explainFailure(CIRCULAR, buildAt(point).owner);
}
