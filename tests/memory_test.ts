import { assertEquals, assertLess } from "@std/assert";
import { runScript } from "./support/process.ts";

// One leaked pointer per use would come to 400 KB or more.
const LIMIT = 300_000;

const { code, stdout, stderr } = await runScript(
  new URL("support/heap_growth.ts", import.meta.url).href,
  [],
  { env: { DENO_V8_FLAGS: "--expose-gc" } },
);
assertEquals(code, 0, stderr);
const { "kept scopes": control, ...growth } = JSON.parse(stdout);

Deno.test("the heap grows with 100,000 scopes that have something to dispose and never are", () => {
  assertLess(LIMIT * 10, control);
});

for (const [name, bytes] of Object.entries(growth)) {
  Deno.test(`the heap is flat after 100,000 ${name}`, () => assertLess(bytes, LIMIT));
}
