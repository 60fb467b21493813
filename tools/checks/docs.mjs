// Checks the manual. It type-checks and runs every TypeScript block in the README, docs/ and the doc
// comments, checks that the drawing of the HTTP example is current, and then runs the other checks.
// The recipes for servers need their frameworks, so tests/servers runs those, and here they are only
// compared with its files.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import process from "node:process";
import { root, run } from "../project.mjs";
import { filesIn, read } from "./markdown.mjs";

/** Fences that Deno would pass over without a word. */
const SKIPPED = /(```(ts|typescript)\b.*\bignore\b|~~~(ts|typescript)\b)/;

/** The file's text, less the blocks that tests/servers runs. */
function withoutRecipes(file) {
  let text = read(file);
  if (file !== join("docs", "servers.md")) return text;
  for (const recipe of filesIn("tests/servers/manual", ".ts")) {
    const block = `\`\`\`ts ignore\n${read(recipe)}\`\`\``;
    assert.ok(text.includes(block), `${file} must show ${recipe}`);
    text = text.replace(block, "");
  }
  return text;
}

// The tutorial's blocks are the files of one program, which tutorial.mjs puts together.
const pages = filesIn("docs", ".md").filter((page) => page !== join("docs", "tutorial.md"));
const files = ["README.md", ...pages, "mod.ts", ...filesIn("src", ".ts")];
for (const file of files) {
  const skipped = SKIPPED.exec(withoutRecipes(file));
  assert.ok(!skipped, `${file} has a block that would not be checked: ${skipped?.[0]}`);
}
for (const page of ["README.md", ...pages]) {
  assert.ok(!read(page).includes('from "@std/'), `${page} imports what a reader on Node lacks`);
}
const withBlocks = files.filter((file) => read(file).includes("```ts"));
run(process.execPath, ["tools/deno.mjs", "test", "-A", "--doc", "--reporter=dot", ...withBlocks], {
  cwd: root,
});

const command = "run -A src/cli/main.ts graph examples/http_service/wiring.ts" +
  " --root Orders --depth 2 --format mermaid";
const drawing = execFileSync(process.execPath, ["tools/deno.mjs", ...command.split(" ")], {
  cwd: root,
});
assert.ok(
  read("docs/command.md").includes(`\`\`\`mermaid\n${drawing}\`\`\``),
  `docs/command.md needs the output of: deno ${command}`,
);

for (const check of ["links", "api_page", "readme", "tutorial"]) await import(`./${check}.mjs`);
