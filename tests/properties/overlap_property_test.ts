// Random programs whose requests, starts, releases, applies and disposals overlap. What they are
// held to is in support/run_program.ts.
import { assertEquals, assertGreater } from "@std/assert";
import * as fc from "fast-check";
import { programs } from "../support/random_program.ts";
import { runProgram } from "../support/run_program.ts";
import { SETTINGS } from "../support/search.ts";

/** The logs must show each of these now and then, or the property would say little. */
const OUTCOMES = [
  /^getAsync.* construction-failed/m,
  /^getAsync.* disposed/m,
  /^start.* ok/m,
  /^start.* construction-failed/m,
  /^release.* ok/m,
  /^release.* disposers-threw/m,
  /^apply.* ok/m,
  /^apply.* already-built/m,
  /^callLater.* ok/m,
  /^abort/m,
];

Deno.test("nothing hangs, a retry starts clean, and each instance is disposed once and in order", async () => {
  const counts = OUTCOMES.map(() => 0);
  await fc.assert(
    fc.asyncProperty(programs, async (program) => {
      const { log, faults } = await runProgram(program, undefined);
      const text = log.join("\n");
      assertEquals(faults, [], `${faults.join("\n")}\n\n${text}`);
      OUTCOMES.forEach((outcome, index) => counts[index] += +outcome.test(text));
    }),
    SETTINGS,
  );
  OUTCOMES.forEach((outcome, i) => assertGreater(counts[i], SETTINGS.numRuns / 200, `${outcome}`));
});

// By default these programs end before a key is hot. With a `jit` option, one build makes it so.
Deno.test("a program has the same log cold, hot and with jit: false", async () => {
  await fc.assert(
    fc.asyncProperty(programs, async (program) => {
      const cold = await runProgram(program, undefined);
      assertEquals(await runProgram(program, true), cold);
      assertEquals(await runProgram(program, false), cold);
    }),
    SETTINGS,
  );
});
