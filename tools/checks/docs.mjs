// Type-checks every TypeScript block in the README, docs/ and the doc comments.
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { root, run } from "../project.mjs";

/** Fences that Deno would pass over without a word. */
const SKIPPED = /(```(ts|typescript)\b.*\bignore\b|~~~(ts|typescript)\b)/;

function filesIn(folder, extension) {
  return readdirSync(join(root, folder), { recursive: true })
    .filter((path) => path.endsWith(extension))
    .map((path) => join(folder, path));
}

const files = ["README.md", ...filesIn("docs", ".md"), "mod.ts", ...filesIn("src", ".ts")];
for (const file of files) {
  const skipped = SKIPPED.exec(readFileSync(join(root, file), "utf8"));
  assert.ok(!skipped, `${file} has a block that would not be checked: ${skipped?.[0]}`);
}
run(process.execPath, ["tools/deno.mjs", "check", "--doc-only", ...files], { cwd: root });
