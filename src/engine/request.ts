// Where a synchronous request enters the engine.
import { Failure, toError } from "../errors/failure.ts";
import { isWithin } from "./context.ts";
import {
  type Build,
  CONSTRUCTING,
  HARD,
  LATE,
  OPEN,
  type Owner,
  type Plan,
  type Strength,
} from "./model.ts";
import { explain } from "./explain.ts";
import { addUse, reach } from "./plan.ts";
import { catchUp } from "./refresh.ts";
import { advance, enter, settle, take } from "./resolve.ts";
import { heat } from "./shortcut.ts";
import { running } from "./steps.ts";
import { isBuilt, openBuild, storedValue } from "./store.ts";

function disposedError({ kind }: Owner, used: Owner): Error {
  const problem = `${kind ? `scope "${kind.name}"` : "the container"} is disposed`;
  const failure = new Failure("disposed", problem, "Finish with it before disposal");
  return toError(failure, `use this ${used.kind ? "scope" : "container"}`);
}

/** Every use of a container or a scope starts here. */
export function ensureOpen(owner: Owner, tolerated: Owner["state"] = OPEN): void {
  for (let at: Owner | undefined = owner; at; at = at.parent) {
    if (at.state > tolerated) throw disposedError(at, owner);
  }
  if (owner.context.parent) catchUp(owner.context);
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

/** Gives the value of a build that user code asked for, which may be part of a construction. */
export function conclude(build: Build): unknown {
  if (build.holds && !running.build) settle(build);
  return take(build);
}

/** Whether a short cut may run: it must not meet a half-built instance, and it reports nothing. */
function isQuiet(owner: Owner): boolean {
  for (let scope = owner; scope.kind; scope = scope.parent!) if (scope.unfinished) return false;
  return !running.build && !running.level && !owner.context.timed;
}

function takeShortcut(plan: Plan, owner: Owner, asker?: Build): unknown {
  running.hot = plan;
  running.depth = running.level = 1;
  let value;
  try {
    value = plan.shortcut!(owner, asker?.keeper);
  } catch (thrown) {
    leaveShortcut();
    throw explain(thrown, owner, asker);
  }
  leaveShortcut();
  return value;
}

function leaveShortcut(): void {
  running.hot = undefined;
  running.depth = running.level = 0;
}

/** A constructor in a short cut has asked for more. Which one is not known, so all have. */
function noteHotUse(hot: Plan, used: Plan): void {
  if (!isWithin(hot.context.owner, used.context.owner)) return;
  for (const user of reach([hot], ({ deps }) => deps?.filter((dep) => !isBuilt(dep)))) {
    if (user !== used) addUse(user, used, LATE);
  }
}

function takeStored(plan: Plan, owner: Owner): unknown {
  const value = storedValue(plan, owner);
  // A child has ancestors to catch up with first, so its requests cannot be skipped.
  const { parent, owner: { state } } = owner.context;
  if (plan.lifetime === "singleton" && !parent && state === OPEN) plan.warm = value;
  return value;
}

/**
 * Gives the value of a plan of the owner's container. The owner must be open.
 *
 * @param asker The build whose lambda, transform or `provider` is asking.
 */
export function request(plan: Plan, owner: Owner, asker?: Build, strength?: Strength): unknown {
  const user = asker ?? running.build;
  if (user) noteUse(user, plan, strength);
  else if (running.hot) noteHotUse(running.hot, plan);
  if (isQuiet(owner) && (plan.shortcut ?? heat(plan))) return takeShortcut(plan, owner, asker);
  try {
    const build = openBuild(plan, owner, asker);
    if (!build) return takeStored(plan, owner);
    enter(build, advance);
    return conclude(build);
  } catch (thrown) {
    throw explain(thrown, owner, asker);
  }
}
