// The other files of this folder are never run: they pass if they compile.
import { assertEquals } from "@std/assert";
import { denoConfigFlags, repoPath, run } from "../support/process.ts";

Deno.test("the types accept right wiring and refuse wrong wiring", async () => {
  const args = ["check", ...denoConfigFlags(), repoPath("tests/types")];
  const { code, stderr } = await run(Deno.execPath(), args);
  assertEquals(code, 0, stderr);
});
