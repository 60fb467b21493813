// The functions that `lazy` and `provider` hand out in a trial run. What they will ask for is
// hidden from the survey when a lambda takes them, so the trial calls them.
import type { Key } from "../keys/types.ts";
import type { Cell } from "../owners/records.ts";
import { findThroughTransients } from "../plan/captive.ts";
import { canAsk } from "../plan/plan.ts";
import { type Build, FAILED } from "../resolve/build.ts";
import type { InjectionPoint } from "../rules/recipe.ts";
import type { Survey } from "./survey.ts";

/** Calls hand out more functions, and for ever if a general rule makes up keys as it goes. */
const MAX_FURTHER_CALLS = 1000;

interface Deferral {
  /** The build of the `lazy` or the `provider`. */
  readonly holder: Build;
  readonly consumer: Build;
  readonly resolve: () => unknown;
}

/** The nearest build whose plan the container remembers. */
function consumerOf(build: Build): Build {
  const { role } = build.plan.cell;
  return role === "key" || role === "entry" || !build.consumer ? build : consumerOf(build.consumer);
}

export class Deferrals {
  readonly #noted: Deferral[] = [];
  /** One instance stands for all of its key, since a transient may hold a `provider` of itself. */
  readonly #samples = new Map<Cell, Build>();

  onDeferred(point: InjectionPoint, resolve: () => unknown): void {
    const holder = point as Build;
    const consumer = consumerOf(holder);
    const { cell } = consumer.plan;
    if ((this.#samples.get(cell)?.stage ?? FAILED) === FAILED) this.#samples.set(cell, consumer);
    if (this.#samples.get(cell) === consumer) this.#noted.push({ holder, consumer, resolve });
  }

  /**
   * The functions that may show more than the survey has, with those that calling them hands out.
   *
   * @param unchecked Gets the keys whose functions are beyond the limit.
   */
  *toCall({ nodes }: Survey, unchecked: Key[]): Iterable<() => Promise<void> | void> {
    const declared = new Set(nodes.flatMap(({ forms }) => forms.flat()));
    const limit = this.#noted.length + MAX_FURTHER_CALLS;
    for (const [index, { holder: { plan }, consumer, resolve }] of this.#noted.entries()) {
      const isSeenThrough = declared.has(plan) && !findThroughTransients(plan, canAsk);
      if (isSeenThrough || consumer.stage === FAILED) continue;
      if (index >= limit) unchecked.push(consumer.plan.key!);
      else if (plan.rule.kind === "lazyAsync") yield async () => void await resolve();
      // What the others give may be a promise too, but that is a value.
      else yield () => void resolve();
    }
  }
}
