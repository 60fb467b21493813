// Type-checks and runs every TypeScript block in the README, docs/ and the doc comments, and checks
// that the drawing of the HTTP example is current. The recipes for servers need their frameworks, so
// tests/servers runs those, and here they are only compared with its files.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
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

/** The file's text, less the blocks that tests/servers runs. */
function withoutRecipes(file) {
  let text = readFileSync(join(root, file), "utf8");
  if (file !== join("docs", "servers.md")) return text;
  for (const recipe of filesIn("tests/servers/manual", ".ts")) {
    const block = `\`\`\`ts ignore\n${readFileSync(join(root, recipe), "utf8")}\`\`\``;
    assert.ok(text.includes(block), `${file} must show ${recipe}`);
    text = text.replace(block, "");
  }
  return text;
}

const files = ["README.md", ...filesIn("docs", ".md"), "mod.ts", ...filesIn("src", ".ts")];
for (const file of files) {
  const skipped = SKIPPED.exec(withoutRecipes(file));
  assert.ok(!skipped, `${file} has a block that would not be checked: ${skipped?.[0]}`);
}
const withBlocks = files.filter((file) => readFileSync(join(root, file), "utf8").includes("```ts"));
run(process.execPath, ["tools/deno.mjs", "test", "-A", "--doc", "--reporter=dot", ...withBlocks], {
  cwd: root,
});

const command = "run -A src/cli/main.ts graph examples/http_service/wiring.ts --format mermaid";
const drawing = execFileSync(process.execPath, ["tools/deno.mjs", ...command.split(" ")], {
  cwd: root,
});
assert.ok(
  readFileSync(join(root, "docs/command.md"), "utf8").includes(`\`\`\`mermaid\n${drawing}\`\`\``),
  `docs/command.md needs the output of: deno ${command}`,
);
