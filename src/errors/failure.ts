import { nameOf } from "../keys/key.ts";
import { peek } from "../keys/peek.ts";
import { sharedSymbol } from "../keys/shared_symbol.ts";
import type { Key } from "../keys/types.ts";
import { seeCause } from "./cause.ts";
import { InjectError, type InjectErrorCode } from "./inject_error.ts";
import { printable } from "./printable.ts";
import { HIDDEN_VALUE, looksLikeValue } from "./stray_value.ts";

interface Named {
  readonly name: string;
}

/** One stop on the way from a request to its failure. A dependency form has no key. */
export interface PathEntry {
  readonly key: Key | undefined;
  readonly rule?: {
    readonly kind: string;
    readonly module?: string | undefined;
    readonly inputOf?: readonly Named[];
  };
  readonly lifetime?: string | Named;
  readonly deps?: readonly PathEntry[] | undefined;
}

/**
 * Leads from a failure, and from the error that was written for it, to that failure. An error that
 * passes through user code so goes on as the failure it was, and is wrapped only once.
 */
const FAILURE = sharedSymbol("failure");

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
  readonly trail: readonly PathEntry[];

  constructor(
    code: InjectErrorCode,
    problem: string,
    cure: string,
    options?: ErrorOptions,
    trail: readonly PathEntry[] = [],
  ) {
    this.code = code;
    this.problem = problem;
    this.cure = cure;
    this.options = options;
    this.trail = trail;
  }

  get [FAILURE](): Failure {
    return this;
  }
}

/** How many rows a message shows at each end of a long path. */
const END_ROWS = 8;

/**
 * The failure behind anything that was thrown. The message of a user's error is left in the
 * `cause`, because it may quote an injected secret.
 */
export function toFailure(thrown: unknown, thrower = "its construction"): Failure {
  const known = peek(thrown, FAILURE);
  // A mock may answer every property, but then not with a text for the code.
  const isFailure = typeof peek(known, "code") === "string" && peek(known, FAILURE) === known;
  if (isFailure) return known as Failure;
  const problem = `${thrower} threw`;
  return new Failure("construction-failed", problem, seeCause(thrown), { cause: thrown });
}

/** Puts steps before the path of whatever was thrown. */
export function withPath(thrown: unknown, steps: PathEntry | readonly PathEntry[]): Failure {
  const { code, problem, cure, options, trail } = toFailure(thrown);
  return new Failure(code, problem, cure, options, ([] as PathEntry[]).concat(steps, trail));
}

/** Says how `consumer` came to need `next`. */
function explainStep({ rule, deps }: PathEntry, next: PathEntry): string {
  // An input that shadows a dependency is on the path in its place.
  const isNext = (dep: PathEntry) => dep === next || dep.key !== undefined && dep.key === next.key;
  const position = (deps?.findIndex(isNext) ?? -1) + 1;
  const how = !position ? "on request" : rule?.kind === "alias" ? "alias" : `parameter ${position}`;
  return rule?.module ? `${how}, module "${rule.module}"` : how;
}

/** The display name of a step that has a key. */
export function nameOfStep({ key, rule }: PathEntry): string {
  return rule?.kind === "missing" && looksLikeValue(key) ? HIDDEN_VALUE : nameOf(key!);
}

export function pathOf(trail: readonly PathEntry[]): string[] {
  return trail.filter(({ key }) => key !== undefined).map(nameOfStep);
}

export function nameScopes(kinds: readonly Named[]): string {
  return `scope ${kinds.map(({ name }) => JSON.stringify(name)).join(" or ")}`;
}

function nameLifetime({ rule, lifetime = "" }: PathEntry): string {
  if (rule?.inputOf) return nameScopes(rule.inputOf);
  return typeof lifetime === "string" ? lifetime : nameScopes([lifetime]);
}

function padded(cells: string[]): string[] {
  const width = Math.max(...cells.map(({ length }) => length));
  return cells.map((cell) => width === 0 ? cell : cell.padEnd(width + 2));
}

/** Draws the path as a staircase, with how each key was reached. A long one loses its middle. */
export function drawPath(trail: readonly PathEntry[], showsLifetimes: boolean): string[] {
  const named = [...trail.keys()].filter((index) => trail[index]!.key !== undefined);
  if (named.length < 2) return [];
  function rowAt(place: number): [name: string, lifetime: string, why: string] {
    const step = trail[named[place]!]!;
    const consumer = named[place - 1];
    const why = consumer === undefined ? "" : explainStep(trail[consumer]!, trail[consumer + 1]!);
    return [printable(nameOfStep(step)), showsLifetimes ? printable(nameLifetime(step)) : "", why];
  }
  const places = [...named.keys()];
  const hidden = places.length - 2 * END_ROWS;
  if (hidden > 1) places.splice(END_ROWS, hidden);
  const rows = places.map(rowAt);
  if (hidden > 1) rows.splice(END_ROWS, 0, [`(${hidden} more)`, "", ""]);
  const stairs = padded(
    rows.map(([name], row) => row === 0 ? name : `${"  ".repeat(row - 1)}└ ${name}`),
  );
  const lifetimes = padded(rows.map(([, lifetime]) => lifetime));
  return rows.map(([, , why], row) => (stairs[row]! + lifetimes[row]! + why).trimEnd());
}

export function toMessage(lines: string[]): string {
  return lines.map(printable).join("\n  ");
}

/** Writes the error that the user sees. */
export function toError(failure: Failure, action = "build"): InjectError {
  const { code, problem, cure, options, trail } = failure;
  const path = pathOf(trail);
  const message = toMessage([
    `Cannot ${action}${path.length > 0 ? ` ${path[0]}` : ""}: ${problem} [${code}]`,
    ...drawPath(trail, code === "captive"),
    cure,
  ]);
  const error = new InjectError(code, message, path, options);
  return Object.defineProperty(error, FAILURE, { value: failure });
}

/** The error for a bad argument, or for a call that cannot be honoured. */
export function invalid(action: string, problem: string, cure: string, key?: Key): InjectError {
  return toError(withPath(new Failure("invalid-rule", problem, cure), { key }), action);
}
