// Runs inside each measured process: checks the results, then prints nanoseconds per operation.
import { verify } from "./verify.mjs";

const WARM_UP_MS = 400;
/** Wiring is one long function, which is optimised late. */
const COLD_WARM_UP_MS = 1000;
const BATCH_MS = 10;
const BATCHES = 7;
/** An operation that takes this long by itself gets fewer batches. */
const LONG_MS = 150;
const LONG_BATCHES = 3;

export async function measure(program) {
  async function time(count) {
    const start = performance.now();
    await program.run(count);
    return performance.now() - start;
  }
  await time(2);
  verify(program);

  let count = 1;
  let last;
  const warmUp = program.action === "cold" ? COLD_WARM_UP_MS : WARM_UP_MS;
  for (const end = performance.now() + warmUp; performance.now() < end;) {
    last = await time(count);
    if (last < BATCH_MS) count *= 2;
  }
  const batches = last / count > LONG_MS ? LONG_BATCHES : BATCHES;
  const times = [];
  while (times.length < batches) times.push(await time(count) / count);
  // Again, since a library may have changed its ways while it got hot.
  await time(2);
  verify(program);
  console.log(times.sort((a, b) => a - b)[batches >> 1] * 1e6);
}
