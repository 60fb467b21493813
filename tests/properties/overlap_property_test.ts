// Random programs whose requests, starts, releases, applies and disposals overlap. What they are
// held to is in oracles/.
import { assertEquals, assertGreater } from "@std/assert";
import * as fc from "fast-check";
import { programs } from "./programs/draw.ts";
import { runProgram } from "./programs/run.ts";
import { SETTINGS } from "./search.ts";

/** The logs must show each of these now and then, or the property would say little. */
const OUTCOMES = [
  /^getAsync.* construction-failed/m,
  /^getAsync.* disposed/m,
  /^getAsync.* timed-out/m,
  /^start@.* ok/m,
  /^start k.* ok/m,
  /^start.* construction-failed/m,
  /^release .* ok/m,
  /^release .* disposers-threw/m,
  /^apply.* ok/m,
  /^apply.* already-built/m,
  /^callLater lazy@.* ok/m,
  /^callLater lazyAsync@.* ok/m,
  /^callLater provider@.* ok/m,
  /^callLater opener@.* ok/m,
  /^callPerKey.* ok/m,
  /^releasePerKey.* ok/m,
  /^start hook done/m,
  /^stop hook done/m,
  /^abort/m,
  /^make late/m,
  /^rejoin/m,
  /^follow/m,
  /^make (\S+) input$[^]* injected \1$/m,
];

Deno.test("nothing hangs, a retry starts clean, and each instance starts, stops and is disposed once and in order", async () => {
  const counts = OUTCOMES.map(() => 0);
  await fc.assert(
    fc.asyncProperty(programs, async (program) => {
      const { log, faults } = await runProgram(program);
      const text = log.join("\n");
      assertEquals(faults, [], `${faults.join("\n")}\n\n${text}`);
      OUTCOMES.forEach((outcome, index) => counts[index] += +outcome.test(text));
    }),
    SETTINGS,
  );
  OUTCOMES.forEach((outcome, i) => assertGreater(counts[i], SETTINGS.numRuns / 200, `${outcome}`));
});
