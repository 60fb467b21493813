// Calls a module, and puts its name to whatever goes wrong in it.
import { seeCause } from "../errors/cause.ts";
import { Failure, invalid, toError } from "../errors/failure.ts";
import { InjectError } from "../errors/inject_error.ts";
import { printable } from "../errors/printable.ts";
import { peek } from "../keys/peek.ts";
import { badArgument, dropPromise } from "./checks.ts";
import type { Module, RuleConfig } from "./types.ts";

type Body = (rc: RuleConfig) => unknown;

/** One run of one module. */
export interface ModuleRun {
  /** The module's name, or else that of the one that included it. */
  readonly name: string | undefined;
  hasRegistered: boolean;
}

function isModule(value: unknown): boolean {
  return typeof value === "function" || typeof peek(value, "configure") === "function";
}

export function bodyOf(module: Module): Body {
  const body = typeof module === "function" ? module : module?.configure?.bind?.(module);
  if (body) return body;
  throw badArgument("apply", "a module", module, "(rc) => ... or { configure(rc) }");
}

/** The first line of a bad call's message, up to its code, unless it names a module already. */
const BAD_CALL = /^Cannot call (?!.*, in module ").*(?= \[invalid-rule\]$)/m;

/**
 * A helper does not know which module called it, so the name is added afterwards. The error stays
 * the same object, because its stack leads to the bad call.
 */
function nameModule(error: InjectError, module: string): void {
  const [start] = BAD_CALL.exec(error.message) ?? [];
  if (!start) return;
  const named = () => `${start}, in module "${printable(module)}"`;
  const { stack } = error;
  error.message = error.message.replace(start, named);
  if (stack) error.stack = stack.replace(start, named);
}

export function runModule(run: ModuleRun, body: Body, rc: RuleConfig): void {
  const { name } = run;
  const action = () => name ? `apply module "${name}"` : "apply a module";
  try {
    const result = body(rc);
    if (dropPromise(result)) throw invalid(action(), "it is async", "Use useAsyncFactory(...)");
    if (!run.hasRegistered && isModule(result)) {
      const cure =
        "If it makes modules, call it first, as in apply(db()). Else use rc.include(...)";
      throw invalid(action(), "it registers nothing, and returns a module", cure);
    }
  } catch (cause) {
    if (cause instanceof InjectError) {
      if (name) nameModule(cause, name);
      throw cause;
    }
    const cure = `No rule changed. ${seeCause(cause)}`;
    throw toError(new Failure("invalid-rule", "it threw", cure, { cause }), action());
  }
}
