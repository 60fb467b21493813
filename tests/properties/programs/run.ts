// Runs a drawn program: its steps, then a request for each key, and then the root's disposal.
import { ORACLES } from "../oracles/all.ts";
import { callLater, laterCallsOf, NAMES, request, take } from "./steps.ts";
import { World } from "./world.ts";

/** Lets all work end that is within its time limit. Nothing may wait for the rest. */
async function settle(world) {
  await world.scheduler.drain(0, ({ isOverdue }) => !isOverdue);
  for (const { label } of world.scheduler.unsettled) world.faults.push(`${label} hangs`);
  world.emit("idle");
}

async function takeSteps(world, steps) {
  const { scheduler } = world;
  for (const [step, pause] of steps) {
    if (step.do === "drain") await scheduler.drain(step.at);
    else if (step.do === "passTime") await scheduler.clock.pass(step.milliseconds);
    else take(world, step);
    if (pause === "idle") {
      await scheduler.idle();
      world.emit("idle");
    } else if (pause > 0) await scheduler.pass(pause);
  }
  await settle(world);
}

/** With nothing in flight and nothing failing, only a fault of the wiring can stop a request. */
async function askAgain(world) {
  world.services.isHealed = true;
  for (const container of world.containers.filter(({ api }) => !api.disposed)) {
    const scope = world.openScope(world.openScope(container, "job"), "task");
    for (const key of NAMES) request(world, "getAsync", scope, key, { isAtRest: true });
    await settle(world);
  }
}

/** Steps seldom pick these. A `lazy` is left out, so that a disposer can be the first to call it. */
async function callTheRest(world) {
  const calls = laterCallsOf(world).filter(({ form }) => form !== "lazy");
  for (const later of calls.slice(0, 6)) callLater(world, later);
  await settle(world);
}

async function close(world) {
  const { scheduler, containers: [root] } = world;
  let loggedAtEnd;
  void world.track({ name: "dispose", place: root }, () => root.api.dispose())
    .then(() => loggedAtEnd = scheduler.log.length);
  await settle(world);
  world.check(!(loggedAtEnd < scheduler.log.length), "work goes on after dispose()");
  world.emit("closed");
  await scheduler.drain();
  world.emit("ended");
  world.check(scheduler.clock.running === 0, "a timer outlives the program");
}

/** Gives the program's log, and the `faults` that the oracles saw. */
export async function runProgram({ wiring, steps }, jit?, oracles = ORACLES) {
  const world = new World(wiring, oracles);
  using scheduler = world.scheduler;
  world.createRoot(jit);
  await takeSteps(world, steps);
  await askAgain(world);
  await callTheRest(world);
  await close(world);
  return { log: scheduler.log, faults: [...new Set(world.faults)] };
}
