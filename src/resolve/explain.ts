// Turns a request's failure into its error. Some causes only show once the whole path is known.
import { type Failure, toError, toFailure, withPath } from "../errors/failure.ts";
import type { InjectError } from "../errors/inject_error.ts";
import { nearestScope } from "../owners/owner.ts";
import type { Owner } from "../owners/records.ts";
import { captive, kindsOf, retainerIn } from "../plan/captive.ts";
import { withFittingCure } from "../plan/cures.ts";
import type { Plan } from "../plan/records.ts";
import { CIRCULAR } from "../plan/refusal.ts";
import type { Build } from "./build.ts";

/** Cuts a path that went round a cycle more than once, be it until it was too deep. */
function oneLap(failure: Failure): Failure {
  const { code, trail } = failure;
  const named = [...trail.keys()].filter((index) => trail[index]!.key !== undefined);
  const keys = named.map((index) => trail[index]!.key);
  const visits = new Map<unknown, number>();
  for (const key of keys) visits.set(key, (visits.get(key) ?? 0) + 1);
  // A transform may come back to a key once without any harm.
  const harmless = code === "circular" ? 1 : 2;
  let end = keys.findLastIndex((key) => visits.get(key)! > harmless);
  if (end < 0) return failure;
  let start = keys.lastIndexOf(keys[end], end - 1);
  while (start > 0 && keys[start - 1] === keys[end - 1]) {
    start--;
    end--;
  }
  return withPath(CIRCULAR, trail.slice(0, named[end]! + 1));
}

/**
 * Names all on the path that would outlive a scoped key. A missing scope counts as that too, if it
 * is open where the request began.
 */
function withHolders(failure: Failure, requester: Owner): Failure {
  const trail = failure.trail as Plan[];
  const scoped = trail.at(-1)!;
  const retainer = retainerIn(failure);
  const isCaptive = failure.code === "captive" || typeof retainer?.lifetime === "object" &&
      kindsOf(scoped).some((kind) => nearestScope(requester, kind));
  if (!isCaptive || !retainer?.rule) return failure;
  const above = trail.slice(0, trail.lastIndexOf(retainer)).filter(({ rule }) => rule).reverse();
  return withPath(captive(scoped, retainer, above), trail);
}

/** @param consumer The build whose lambda, transform or `provider` was asking. */
export function explainFailure(thrown: unknown, requester: Owner, consumer?: Build): InjectError {
  let failure = toFailure(thrown);
  // A `lazy` that is called later has no construction to unwind that would name its holder.
  if (requester.container.family.running === undefined) {
    for (let holder = consumer; holder; holder = holder.consumer) {
      failure = withPath(failure, holder.plan);
    }
  }
  const { code } = failure;
  if (code === "circular" || code === "too-deep") failure = oneLap(failure);
  if (code === "no-scope" || code === "captive") failure = withHolders(failure, requester);
  return toError(withFittingCure(failure, consumer?.plan));
}
