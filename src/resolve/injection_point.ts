// All that helpers may ask of the engine. A recipe's `bind` gets a site, and passes it to these.
import type { Dependency, Key } from "../keys/types.ts";
import { expectLateUses } from "../owners/cell.ts";
import { createEnding, drive, end, throwMishaps } from "../owners/disposal/teardown.ts";
import { addSignal } from "../owners/duties.ts";
import { closedAround } from "../owners/owner.ts";
import { claimOn, isDisposable, isForeign, keepClaim, own } from "../owners/ownership.ts";
import { type Cell, DISPOSING, type Lifetime, type Signal } from "../owners/records.ts";
import { planOnce, timeoutOf } from "../plan/plan.ts";
import { contextOf, type Plan } from "../plan/records.ts";
import { CIRCULAR } from "../plan/refusal.ts";
import type { Recipe, Site } from "../rules/recipe.ts";
import { requestAsync } from "./async/request.ts";
import { type Build, keyedAsker } from "./build.ts";
import { addCharge, isCallers } from "./dispose_on_failure.ts";
import { explain } from "./explain.ts";
import { resolveEachTime, resolveOnce, resolveOnceAsync } from "./lazy.ts";
import { ensureReady, request } from "./request.ts";

/** A site is a build, which helpers are not to look into. */
function buildAt(site: Site): Build {
  return site as Build;
}

function announced(site: Site, resolve: () => unknown): () => unknown {
  buildAt(site).plan.context.settings.trial?.onDeferred(site, resolve);
  return resolve;
}

/** A function that resolves the dependency at its first call. */
export function lazyAt(site: Site, dependency: Dependency): () => unknown {
  return announced(site, resolveOnce(buildAt(site), dependency));
}

/** The same, for a function that waits for what is async. */
export function lazyAsyncAt(site: Site, dependency: Dependency): () => unknown {
  return announced(site, resolveOnceAsync(buildAt(site), dependency));
}

/** A function that resolves the dependency at each call. */
export function providerAt(site: Site, dependency: Dependency): () => unknown {
  return announced(site, resolveEachTime(buildAt(site), dependency));
}

export interface Consumer {
  readonly key: Key;
  readonly lifetime: Lifetime;
  readonly isAlias: boolean;
}

/** The key that the site's value is for, then the key that that is for, up to the first shared. */
export function consumersOf(site: Site): Consumer[] {
  const consumers = [];
  for (let build = keyedAsker(buildAt(site)); build; build = keyedAsker(build)) {
    const { key, lifetime, rule } = build.plan;
    consumers.push({ key: key!, lifetime, isAlias: rule.kind === "alias" });
  }
  return consumers;
}

function isEnding(cell: Cell | undefined): boolean {
  return cell !== undefined && (cell.isReleased || cell.isGivenUp);
}

/** Aborts the controller when the site's consumer is given up, released or disposed. */
export function abortWithConsumer(site: Site, controller: Signal["controller"]): void {
  const consumer = keyedAsker(buildAt(site)) ?? buildAt(site);
  const { owner, plan: { cell }, keeper } = consumer;
  if (closedAround(owner) || isEnding(cell) || isEnding(keeper?.cell)) controller.abort();
  else addCharge(consumer, addSignal(owner, cell, keeper?.cell, controller));
}

/** Throws if the site's owner has been disposed. Its disposers may still use the site. */
export function ensureUsable(site: Site): void {
  ensureReady(buildAt(site).owner, DISPOSING);
}

/** What the recipe owns counts as an instance of the site's own key. */
function planAt(holder: Build, recipe: Recipe): Plan {
  const { owner, plan: { cell, options: { timeout } } } = holder;
  ensureUsable(holder);
  if (!recipe.owns) return planOnce(contextOf(owner), recipe);
  // The result is made after the site's consumers, yet must be disposed after them too.
  expectLateUses(owner.home);
  return planOnce(contextOf(owner), { ...recipe, options: { timeout } }, { cell });
}

/** Follows a recipe long after the site was built, with the same errors and hooks as any other. */
export function follow(site: Site, recipe: Recipe): unknown {
  const holder = buildAt(site);
  return request(planAt(holder, recipe), holder.owner, holder);
}

export function followAsync(site: Site, recipe: Recipe): Promise<unknown> {
  const holder = buildAt(site);
  return requestAsync(planAt(holder, recipe), holder.owner, holder);
}

/** Disposes one result of {@linkcode followAsync} ahead of its owner. */
export async function disposeResult(site: Site, result: unknown): Promise<void> {
  const { owner, plan, keeper } = buildAt(site);
  let claim = claimOn(owner.home, result);
  // What is the caller's is on nobody's books, until the caller gives it back here.
  if (!claim && isCallers(owner, keeper) && isDisposable(result) && !isForeign(owner, result)) {
    claim = own(owner, result, plan.cell, undefined, undefined, timeoutOf(plan));
  }
  if (claim?.cell !== plan.cell) return;
  const ending = createEnding(owner.home, (duty) => duty === claim, undefined);
  const disposal = drive(end(owner, ending));
  keepClaim(claim);
  await disposal;
  throwMishaps(ending.mishaps);
}

/** Whether a disposer is on the call stack. */
export function isInDisposer(site: Site): boolean {
  return buildAt(site).owner.home.activity.disposing.length > 0;
}

/** The error for a function of the site's that has come to call itself. */
export function circularAt(site: Site): Error {
  return explain(CIRCULAR, buildAt(site).owner);
}
