// The end of an outermost request that has put instances on hold. See hold.ts.
import { withPath } from "../../errors/failure.ts";
import { MAX_DEPTH, TOO_DEEP } from "../../plan/refusal.ts";
import type { Build } from "../build.ts";
import { publish, rollBack } from "../outcome.ts";
import { runBuild } from "../resolve.ts";

/** Runs the deferred transforms of all that `root` holds, and then publishes it all. */
export function runDeferredTransforms(root: Build): void {
  const onHold = new Set<Build>();
  /** `round` counts the deferred transforms that led here: transients can go on for ever. */
  function visit(build: Build, round: number): void {
    const { hold } = build;
    if (hold === undefined || onHold.has(build)) return;
    onHold.add(build);
    for (const held of hold.held) visit(held, round);
    for (const step of hold.deferred.splice(0)) {
      if (round >= MAX_DEPTH) rollBack(build, withPath(TOO_DEEP, build.plan));
      if (build.failure) throw build.failure;
      runBuild(build, [step]);
    }
    for (const held of hold.held) visit(held, round + 1);
  }
  try {
    visit(root, 0);
  } catch (thrown) {
    // The root has been rolled back too, and its failure has the whole path.
    throw root.failure ?? thrown;
  }
  onHold.forEach(publish);
}
