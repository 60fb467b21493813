// Where a synchronous request enters the engine.
import { Failure, toError } from "../errors/failure.ts";
import { hasListener, isWithin } from "./context.ts";
import { type Build, CONSTRUCTING, HARD, LATE, type Owner, type Plan } from "./model.ts";
import type { Strength } from "./model.ts";
import { explain } from "./explain.ts";
import { addUse } from "./plan.ts";
import { catchUp } from "./refresh.ts";
import { advance, enter, settle, take } from "./resolve.ts";
import { heat } from "./shortcut.ts";
import { running } from "./steps.ts";
import { openBuild, storedValue } from "./store.ts";

/** Every use of a container or a scope starts here. */
export function ensureOpen(owner: Owner): void {
  for (let at: Owner | undefined = owner; at; at = at.parent) {
    if (!at.closed) continue;
    const name = at.kind ? `scope "${at.kind.name}"` : "the container";
    const failure = new Failure(
      "disposed",
      `${name} is disposed`,
      "Finish with it before disposal",
    );
    throw toError(failure, `use this ${owner.kind ? "scope" : "container"}`);
  }
  catchUp(owner.context);
}

/** Records that what `asker` builds has got `plan` at run time. */
export function noteUse(asker: Build, plan: Plan, strength?: Strength): void {
  let user: Build | undefined = asker;
  while (user && user.plan.id === undefined) user = user.asker;
  // A parent must not hold on to the plans of a child.
  if (user && isWithin(user.owner, plan.context.owner)) {
    addUse(user.plan, plan, strength ?? (asker.stage === CONSTRUCTING ? HARD : LATE));
  }
}

/** Finishes a build on behalf of user code, which may itself be part of a construction. */
export function complete(build: Build): unknown {
  enter(build, advance);
  if (build.holds && !running.build) settle(build);
  return take(build);
}

/** Whether a short cut may run: it must not meet a half-built instance, and it reports nothing. */
function isQuiet(owner: Owner): boolean {
  for (let scope = owner; scope.kind; scope = scope.parent!) if (scope.unfinished) return false;
  return !running.build && !running.level && !hasListener(owner.context, "built");
}

/**
 * Gives the value of a plan of the owner's container. The owner must be open.
 *
 * @param asker The build whose lambda, transform or `provider` is asking.
 */
export function request(plan: Plan, owner: Owner, asker?: Build, strength?: Strength): unknown {
  const user = asker ?? running.build;
  if (user) noteUse(user, plan, strength);
  try {
    const shortcut = plan.lifetime !== "singleton" && plan.id !== undefined && isQuiet(owner) &&
      (plan.shortcut ?? heat(plan));
    if (shortcut) {
      running.level++;
      try {
        return shortcut(owner, asker?.keeper);
      } finally {
        running.level--;
      }
    }
    const build = openBuild(plan, owner, asker);
    if (build) return complete(build);
    const value = storedValue(plan, owner);
    const { context } = owner;
    // A child has ancestors to catch up with first, so its requests cannot be skipped.
    if (plan.lifetime === "singleton" && !context.parent) context.warm.set(plan.id!, value);
    return value;
  } catch (thrown) {
    throw explain(thrown, owner, asker);
  }
}
