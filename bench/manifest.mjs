// Times `rulewire manifest` beside `tsc --noEmit` on one made-up project, both as Node processes.
//
//   node bench/manifest.mjs [classes = 1000] [rounds = 7]
import { readFileSync, rmSync } from "node:fs";
import { cpus } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { cwd, median, seconds, write } from "./support.mjs";

const [classes = 1000, rounds = 7] = process.argv.slice(2).map(Number);
if (![classes, rounds].every((count) => Number.isInteger(count) && count > 0)) {
  console.error("Usage: node bench/manifest.mjs [classes] [rounds]");
  process.exit(2);
}

const pathOf = (i) => `area${i % 20}/service${i}`;

/** Every third class hides behind an interface. */
const typeOf = (i) => i % 3 === 1 ? `Port${i}` : `Service${i}`;

/** The classes form a tree of fan-out 3 below Service0, with primitives and options mixed in. */
function source(i) {
  const needs = [1, 2, 3].map((k) => 3 * i + k).filter((j) => j < classes);
  const parameters = needs.map((j) => `private readonly dep${j}: ${typeOf(j)}`);
  if (i % 5 === 0) parameters.push("readonly name: string");
  if (i % 7 === 0) parameters.push("readonly options: { limit: number; retries?: number }");
  const port = i % 3 === 1 ? `export interface Port${i} { run(input: number): number }` : "";
  return `${needs.map((j) => `import type { ${typeOf(j)} } from "../${pathOf(j)}.js";`).join("\n")}
${port}
export class Service${i} ${port && `implements Port${i}`} {
  constructor(${parameters.join(", ")}) {}
  run(input: number): number {
    return ${[...needs.map((j) => `this.dep${j}.run(input)`), i].join(" + ")};
  }
}
`;
}

seconds("tools/build.mjs");
for (let i = 0; i < classes; i++) write(`src/${pathOf(i)}.ts`, source(i));
write("package.json", `{ "type": "module" }`);
// In tsc's favour: it skips the libraries, and the generated file is outside what it checks.
const compilerOptions = { module: "nodenext", strict: true, skipLibCheck: true };
write("tsconfig.json", JSON.stringify({ compilerOptions, include: ["src"] }));

const [ours, theirs] = [[], []];
for (let round = 0; round < rounds; round++) {
  rmSync(join(cwd, "out.ts"), { force: true });
  ours.push(
    seconds("dist/cli/main.js", ..."manifest src --root Service0 --out out.ts".split(" ")),
  );
  theirs.push(seconds("node_modules/typescript/bin/tsc", "--noEmit"));
  const written = readFileSync(join(cwd, "out.ts"), "utf8").match(/rc\.setManifest\(/g).length;
  if (written !== classes) throw new Error(`Expected ${classes} manifests, got ${written}`);
}

console.log(`${classes} classes, median of ${rounds} interleaved rounds`);
console.log(`Node ${process.versions.node}, ${cpus().length} × ${cpus()[0].model}`);
console.log(`rulewire manifest  ${median(ours).toFixed(2)} s`);
console.log(`tsc --noEmit       ${median(theirs).toFixed(2)} s`);
console.log(`ratio              ${(median(ours) / median(theirs)).toFixed(2)}`);
