import { peek } from "../keys/peek.ts";
import { SYMBOL_PREFIX } from "../keys/shared_symbol.ts";

/** What went wrong. A code keeps its meaning from release to release; messages may improve. */
export type InjectErrorCode =
  | "no-rule"
  | "no-manifest"
  | "multiple-constructors"
  | "circular"
  | "construction-failed"
  | "invalid-rule"
  | "already-built"
  | "captive"
  | "no-scope"
  | "async-not-ready"
  | "disposed"
  | "too-deep"
  | "timed-out";

/**
 * What the container throws. When your own code threw, the original is the `cause`.
 *
 * @example Tell a missing rule from other failures
 * ```ts
 * import { buildContainer, InjectError, token } from "@rulewire/inject";
 * import { assertEquals, assertThrows } from "@std/assert";
 *
 * const Port = token<number>("Port");
 * const error = assertThrows(() => buildContainer().get(Port), InjectError);
 * assertEquals([error.code, error.path], ["no-rule", ["Port"]]);
 * ```
 */
export class InjectError extends Error {
  /** What went wrong. */
  readonly code: InjectErrorCode;
  /** Display names, from the key that was asked for to the one at fault. */
  readonly path: readonly string[];

  /** Makes an error from its finished message. */
  constructor(
    code: InjectErrorCode,
    message: string,
    path: readonly string[] = [],
    options?: ErrorOptions,
  ) {
    super(message, options);
    this.code = code;
    this.path = path;
  }
}

// On the prototype, so that the stack's first line has it too.
InjectError.prototype.name = "InjectError";

/** Names no version, since the errors of all versions have the same fields. */
const MARK = Symbol.for(`${SYMBOL_PREFIX}any/error`);

/** Has `instanceof InjectError` accept the errors of other copies. A subclass is asked as usual. */
function hasInstance(this: object, value: unknown): boolean {
  if (this !== InjectError) {
    return Object.prototype.isPrototypeOf.call(peek(this, "prototype"), value!);
  }
  return value !== InjectError.prototype && peek(value, MARK) === MARK;
}

Object.defineProperty(InjectError.prototype, MARK, { value: MARK });
Object.defineProperty(InjectError, Symbol.hasInstance, { value: hasInstance });
