// Makes the mistake that the README describes, and checks that it gives the error shown there.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import process from "node:process";
import { root } from "../project.mjs";
import { blocksOf, read } from "./markdown.mjs";

const [example, shown] = blocksOf(read("README.md"));
const [imports, ...statements] = example.code.split("\n").filter((line) => !/setRule/.test(line));
const program = `${imports}
  try {
    ${statements.join("\n")}
  } catch (error) {
    console.log(String(error));
  }`;
const printed = execFileSync(process.execPath, ["tools/deno.mjs", "run", "--ext=ts", "-"], {
  cwd: root,
  input: program,
  encoding: "utf8",
});
assert.equal(shown.code, printed, `README.md must show this error:\n${printed}`);
