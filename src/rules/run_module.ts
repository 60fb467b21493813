// Calls a module, and puts its name to whatever goes wrong in it.
import { seeCause } from "../errors/cause.ts";
import { Failure, invalid, toError } from "../errors/failure.ts";
import { InjectError } from "../errors/inject_error.ts";
import { printable } from "../errors/printable.ts";
import { badArgument, dropPromise } from "./checks.ts";
import type { Module, RuleConfig } from "./types.ts";

type Body = (rc: RuleConfig) => unknown;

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

export function runModule(name: string | undefined, body: Body, rc: RuleConfig): void {
  const action = () => name ? `apply module "${name}"` : "apply a module";
  try {
    if (dropPromise(body(rc))) throw invalid(action(), "it is async", "Use useAsyncFactory(...)");
  } catch (cause) {
    if (cause instanceof InjectError) {
      if (name) nameModule(cause, name);
      throw cause;
    }
    const cure = `No rule changed. ${seeCause(cause)}`;
    throw toError(new Failure("invalid-rule", "it threw", cure, { cause }), action());
  }
}
