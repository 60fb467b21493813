// Bundles a minimal use of the built package, prints its size, and fails if it is over the limit
// or holds code that it does not use. Run `npm run build` first.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { SourceMap } from "node:module";
import { join } from "node:path";
import { root, SECTION_MARK } from "../project.mjs";
import { bundleMinimalUse, MINIMAL_USE } from "./minimal_use.mjs";

/** Just above today's size, so that growth is a decision. */
const LIMIT = 33 * 1024;

/** The exports that the program imports, and the one that any container may throw. */
const USED = ["buildContainer", "get", "token", "InjectError"];

const { bundle, map, size } = await bundleMinimalUse(MINIMAL_USE, root);
console.log(`A minimal use: ${bundle.contents.length} bytes minified, ${size} gzipped`);

const LIBRARY = "dist/esm/mod.js";
const payload = JSON.parse(map.text);
assert.deepEqual(payload.sources, [LIBRARY, "<stdin>"], "A bundler must take the ES module");

/** The numbers of the library's lines of which something is in the bundle. */
const kept = new Set();
const sourceMap = new SourceMap(payload);
for (const [row, text] of bundle.text.split("\n").entries()) {
  for (let column = 0; column < text.length; column++) {
    const { originalSource, originalLine } = sourceMap.findEntry(row, column);
    if (originalSource === LIBRARY) kept.add(originalLine);
  }
}

const lines = readFileSync(join(root, LIBRARY), "utf8").split("\n");
const inspection = new Map();
let source = "";
for (const [number, line] of lines.entries()) {
  if (line.startsWith(SECTION_MARK)) source = line.slice(SECTION_MARK.length);
  if (source.startsWith("src/inspect/")) inspection.set(number, `${source}: ${line}`);
}
assert.ok(inspection.size > 0, `Found no section of src/inspect/ in ${LIBRARY}`);
const keptInspection = [...inspection].filter(([number]) => kept.has(number));
assert.deepEqual(keptInspection.map(([, line]) => line), [], "The bundle holds inspection code");

function isKept(name) {
  const declaration = new RegExp(`^(async function|function|class|const) ${name}\\b(?!\\$)`);
  const number = lines.findIndex((line) => declaration.test(line));
  assert.ok(number >= 0, `Found no declaration of ${name} in ${LIBRARY}`);
  return kept.has(number);
}
const keptExports = Object.keys(await import(`../../${LIBRARY}`)).filter(isKept);
assert.deepEqual(keptExports, USED.toSorted(), "The bundle must hold just the exports in use");

assert.ok(size <= LIMIT, `The bundle is ${size - LIMIT} bytes over the limit of ${LIMIT}`);
