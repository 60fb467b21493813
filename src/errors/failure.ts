import { nameOf } from "../keys/key.ts";
import type { Key } from "../keys/types.ts";
import { InjectError, type InjectErrorCode } from "./inject_error.ts";
import { printable } from "./printable.ts";

/** One stop on the way from a request to its failure. A dependency form has no key. */
export interface Step {
  readonly key: Key | undefined;
  readonly rule?: { readonly kind: string; readonly module?: string | undefined };
  readonly deps?: readonly Step[] | undefined;
}

/**
 * What the engine throws among its own functions. It gains a step from each construction that it
 * unwinds, so that success pays nothing for the path, and becomes an `InjectError` only where it
 * reaches the user. It never changes, because several requests may be waiting for one failure.
 */
export class Failure {
  readonly code: InjectErrorCode;
  readonly problem: string;
  readonly cure: string;
  readonly options: ErrorOptions | undefined;
  trail: readonly Step[] = [];

  constructor(code: InjectErrorCode, problem: string, cure: string, options?: ErrorOptions) {
    this.code = code;
    this.problem = problem;
    this.cure = cure;
    this.options = options;
  }
}

/** Lets an error that passed through user code go on as the failure it was, wrapped only once. */
const origins = new WeakMap<object, Failure>();

/** How many rows a message shows at each end of a long path. */
const END_ROWS = 8;

/**
 * The failure behind anything that was thrown. The message of a user's error is left in the
 * `cause`, because it may quote an injected secret.
 */
export function toFailure(thrown: unknown, thrower = "its construction"): Failure {
  if (thrown instanceof Failure) return thrown;
  return origins.get(thrown as object) ??
    new Failure("construction-failed", `${thrower} threw`, "See the error's cause", {
      cause: thrown,
    });
}

/** Puts steps before the path of whatever was thrown. */
export function through(thrown: unknown, steps: Step | readonly Step[]): Failure {
  const { code, problem, cure, options, trail } = toFailure(thrown);
  const failure = new Failure(code, problem, cure, options);
  failure.trail = ([] as Step[]).concat(steps, trail);
  return failure;
}

/** Says how `asker` came to need `next`. */
function explainStep({ rule, deps }: Step, next: Step): string {
  const position = (deps?.indexOf(next) ?? -1) + 1;
  const how = !position ? "on request" : rule?.kind === "alias" ? "alias" : `parameter ${position}`;
  return rule?.module ? `${how}, module "${rule.module}"` : how;
}

/** Writes the error that the user sees. */
export function toError(failure: Failure, action = "build"): InjectError {
  const { code, problem, cure, options, trail } = failure;
  const path: string[] = [];
  const reasons = [""];
  trail.forEach((step, index) => {
    if (step.key === undefined) return;
    path.push(nameOf(step.key));
    reasons.push(trail[index + 1] ? explainStep(step, trail[index + 1]!) : "");
  });
  let rows = path.map((name, index): [string, string] => [printable(name), reasons[index]!]);
  const hidden = rows.length - 2 * END_ROWS;
  if (hidden > 1) rows.splice(END_ROWS, hidden, [`(${hidden} more)`, ""]);
  rows = rows.map(([name, why], row) => [row ? `${"  ".repeat(row - 1)}└ ${name}` : name, why]);
  const width = Math.max(...rows.map(([name]) => name.length)) + 2;
  const lines = [
    `Cannot ${action}${path.length ? ` ${path[0]}` : ""}: ${problem} [${code}]`,
    ...rows.length > 1 ? rows.map(([name, why]) => (name.padEnd(width) + why).trimEnd()) : [],
    cure,
  ];
  const error = new InjectError(code, lines.map(printable).join("\n  "), path, options);
  origins.set(error, failure);
  return error;
}

/** The error for a bad argument, or for a call that cannot be honoured. */
export function invalid(action: string, problem: string, cure: string, key?: Key): InjectError {
  return toError(through(new Failure("invalid-rule", problem, cure), { key }), action);
}
