// Changes that a random program must not be able to notice.
import { assertEquals } from "@std/assert";
import * as fc from "fast-check";
import { learnKindSteps, programs } from "./programs/draw.ts";
import { runProgram } from "./programs/run.ts";
import { FEWER } from "./search.ts";

// By default these programs end before a key is hot. With a `jit` option, one build makes it so.
Deno.test("a program has the same log cold, hot and with jit: false", async () => {
  await fc.assert(
    fc.asyncProperty(programs, async (program) => {
      const cold = await runProgram(program);
      assertEquals(await runProgram(program, true), cold);
      assertEquals(await runProgram(program, false), cold);
    }),
    FEWER,
  );
});

/** With work in flight, who is answered first may change. The other oracles watch that case. */
function withKind({ wiring, steps }, position, learnKind) {
  const inserted = [[{ do: "drain", at: 0 }, 0], [learnKind, 0]];
  return { wiring, steps: steps.toSpliced(position % (steps.length + 1), 0, ...inserted) };
}

/** A key with no rule is `no-rule`, or `no-scope` once it is known to be an input. */
function keepsItsRule({ wiring, steps }, key) {
  return [wiring, ...steps.map(([step]) => step)].flatMap(({ changes = [] }) => changes)
    .every((change) => change.do !== "removeRule" || change.key !== key);
}

Deno.test("a kind that lists some keys as inputs changes nothing outside its scopes", async () => {
  await fc.assert(
    fc.asyncProperty(programs, fc.nat(30), learnKindSteps, async (program, position, step) => {
      const run = (inputs) => runProgram(withKind(program, position, { ...step, inputs }));
      const inputs = step.inputs.filter((key) => keepsItsRule(program, key));
      assertEquals(await run(inputs), await run([]));
    }),
    FEWER,
  );
});
