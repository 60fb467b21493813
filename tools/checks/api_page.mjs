// Checks that docs/api.md names every export, method and option, and that docs/errors.md has every
// code.
import assert from "node:assert/strict";
import { join } from "node:path";
import { install, root } from "../project.mjs";
import { read } from "./markdown.mjs";

/** The interfaces whose members a user looks up by name. */
const LISTED_IN_FULL = [
  "Container",
  "ContainerOptions",
  "ContainerEvents",
  "RuleConfig",
  "RuleOptions",
];

install(root);
const { default: ts } = await import("typescript");
const entry = join(root, "mod.ts");
const program = ts.createProgram([entry], { strict: true, lib: ["lib.esnext.d.ts"], types: [] });
const checker = program.getTypeChecker();
const exports = checker.getExportsOfModule(
  checker.getSymbolAtLocation(program.getSourceFile(entry)),
);

const namesOf = (symbols) => symbols.map(({ name }) => name);
const typeOf = (name) => checker.getDeclaredTypeOfSymbol(exports.find((one) => one.name === name));
const codesOf = (name) => typeOf(name).types.map(({ value }) => value);

/** The first word of each piece of code in the text. */
function namedIn(text) {
  return [...text.matchAll(/`([^`]+)`/g)].map(([, code]) => /^[\w-]*/.exec(code)[0]);
}

function assertNone(names, problem) {
  assert.deepEqual(names, [], `${problem}: ${names.join(", ")}`);
}

const page = read("docs/api.md");
const members = LISTED_IN_FULL.flatMap((name) => namesOf(typeOf(name).getProperties()))
  .filter((name) => !name.startsWith("__@")); // those with a symbol for a name
const all = [...namesOf(exports), ...members];
assertNone(all.filter((name) => !namedIn(page).includes(name)), "docs/api.md lacks");

const [calls, types] = page.split("\n## Types\n");
const listed = [...namedIn(calls.match(/^- `[^`]+`/gm).join()), ...namedIn(types)];
assertNone(listed.filter((name) => !all.includes(name)), "docs/api.md lists what does not exist");

const errors = read("docs/errors.md");
assertNone([
  ...codesOf("InjectErrorCode").filter((code) => !errors.includes(`\n## ${code}\n`)),
  ...codesOf("WarningCode").filter((code) => !errors.includes(`\n- \`${code}\`:`)),
], "docs/errors.md lacks");
