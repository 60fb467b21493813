// An operation fails only for a reason that the program has given it, and a retry starts clean.
import { InjectError } from "../../../mod.ts";
import { Planned } from "../programs/service.ts";

function isExpected(error) {
  if (error instanceof AggregateError) return error.errors.every(isExpected);
  if (error instanceof InjectError) return error.cause === undefined || isExpected(error.cause);
  return error instanceof Planned;
}

export function errors(world) {
  const { wiring: { isWild, hasCurrentScope }, services, scheduler: { clock } } = world;
  /** The planned failures that requests have reported. */
  const reported = [];

  function hasReason({ name, place, isAtRest, beganAt, error: { code } }) {
    switch (code) {
      case "circular":
      case "too-deep":
        return isWild;
      case "async-not-ready":
        return name === "get" || services.refusals.has(code);
      case "construction-failed":
        return !isAtRest || isWild;
      case "timed-out":
        return services.deadlines.some((time) => beganAt <= time && time <= clock.now);
      case "disposed":
        // A provider in an `init` hook may meet a current scope that has been disposed.
        return place.api.disposed || hasCurrentScope && services.refusals.has(code);
      default:
        return true;
    }
  }

  return {
    began(operation) {
      operation.beganAt = clock.now;
      operation.oldFailures = [...reported];
    },
    failed(operation) {
      const { name, label, error, oldFailures } = operation;
      world.check(isExpected(error), `${label} threw ${error.cause?.stack ?? error.stack}`);
      if (name === "createScope") world.check(error.code === "disposed", `${label} is refused`);
      if (!operation.isRequest) return;
      world.check(hasReason(operation), `${label} is wrongly ${error.code}`);
      world.check(!oldFailures.includes(error.cause), `${label} meets an old failure`);
      if (error.cause) reported.push(error.cause);
    },
  };
}
