// Turns a request's failure into its error. Some causes only show once the whole path is known.
import { type Failure, through, toError, toFailure } from "../errors/failure.ts";
import type { InjectError } from "../errors/inject_error.ts";
import type { Build, Kind, Owner, Plan } from "./model.ts";
import { running } from "./steps.ts";
import { CIRCULAR } from "./store.ts";

/** Cuts a path that went round a cycle more than once, be it until it was too deep. */
function oneLap(failure: Failure): Failure {
  const { code, trail } = failure;
  const named = [...trail.keys()].filter((index) => trail[index]!.key !== undefined);
  const keys = named.map((index) => trail[index]!.key);
  const visits = new Map<unknown, number>();
  for (const key of keys) visits.set(key, (visits.get(key) ?? 0) + 1);
  // A transform may come back to a key once without any harm.
  let end = keys.findLastIndex((key) => visits.get(key)! > (code === "circular" ? 1 : 2));
  if (end < 0) return failure;
  let start = keys.lastIndexOf(keys[end], end - 1);
  while (start && keys[start - 1] === keys[end - 1]) start--, end--;
  return through(CIRCULAR, trail.slice(0, named[end]! + 1));
}

/** @param asker The build whose lambda, transform or `provider` was asking. */
export function explain(thrown: unknown, asked: Owner, asker?: Build): InjectError {
  let failure = toFailure(thrown);
  // A `lazy` that is called later has no construction to unwind that would name its holder.
  for (; asker && !running.build && !running.level; asker = asker.asker) {
    failure = through(failure, asker.plan);
  }
  const { code, trail } = failure;
  if (code === "circular" || code === "too-deep") failure = oneLap(failure);
  // If the scope that was missing is open where the request began, its holder outlives it.
  const kind = (trail.at(-1) as Plan | undefined)?.lifetime as Kind | undefined;
  return toError(code === "no-scope" && kind?.reconsider?.(failure, asked) || failure);
}
