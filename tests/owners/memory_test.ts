import { assertEquals, assertLess } from "@std/assert";
import { runScript } from "../support/process.ts";

// One leaked pointer per use would come to 400 KB or more.
const LIMIT = 300_000;

async function measure(script) {
  const { code, stdout, stderr } = await runScript(new URL(script, import.meta.url).href, [], {
    env: { DENO_V8_FLAGS: "--expose-gc" },
  });
  assertEquals(code, 0, stderr);
  return JSON.parse(stdout);
}

const { "kept scopes": control, ...growth } = await measure("../support/heap_growth.ts");
const { values, collection } = await measure("../support/heap_retention.ts");
const { "kept values": kept, ...dropped } = values;

Deno.test("the heap grows with 100,000 scopes that have something to dispose and never are", () => {
  assertLess(LIMIT * 10, control);
});

for (const [name, bytes] of Object.entries(growth)) {
  Deno.test(`the heap is flat after 100,000 ${name}`, () => assertLess(bytes, LIMIT));
}

Deno.test("a container holds on to the values of its rules", () => assertEquals(kept, 50));

// The latest of the 50 may still be in use.
for (const [name, count] of Object.entries(dropped)) {
  Deno.test(`a container lets go of ${name}`, () => assertLess(count, 5));
}

Deno.test("a child's collection of 2,000 takes memory in proportion to its entries", () => {
  assertLess(collection, 2000 * 4000);
});
