// A transform can take an instance that is not finished, and a deferred one has yet to run. Such an
// instance is on hold, and so is all that takes it, until the outermost request publishes them
// together. If one fails before that, those that took it are rolled back with it.
//
// Say that Menu's transform gets Window, whose constructor takes Menu. That Menu is unfinished, so
// `takeValue` notes it in the family's `taken`. When Window's build ends, `holdTaken` finds it
// there: Menu is now in Window's `held`, and Window in Menu's `holders`.
import type { Build, Hold } from "../build.ts";

export function putOnHold(build: Build): Hold {
  return build.hold ??= { held: [], holders: [], deferred: [] };
}

/** Gives the build's value, and tells the construction that is running if it is on hold. */
export function takeValue(build: Build): unknown {
  if (build.hold !== undefined) build.plan.container.family.taken.push(build);
  return build.value;
}

/** Puts the build on hold for what was taken since the family's `taken` had this length. */
export function holdTaken(build: Build, since: number): void {
  const hold = putOnHold(build);
  for (const held of build.plan.container.family.taken.splice(since) as Build[]) {
    hold.held.push(held);
    held.hold?.holders.push(build);
  }
}
