// Measures what `rulewire manifest --plain` writes: its start beside the peers', its bundle, and
// how the time to type-check it grows. Prints Markdown tables, and installs what it needs.
//
//   node bench/plain.mjs
//
//   --part <pattern>      start, bundle or types
//   --library <pattern>   the peers, of libraries.mjs
//   --rounds <count>      3 by default
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import process from "node:process";
import { gzipSync } from "node:zlib";
import { install, root } from "../tools/project.mjs";
import {
  bench,
  chosen,
  formatTime,
  printMachine,
  printTable,
  readOptions,
  runLimited,
  RUNTIMES,
} from "./harness.mjs";
import { LIBRARIES } from "./libraries.mjs";
import { programFor } from "./program.mjs";
import { cwd, median, seconds, write } from "./support.mjs";
import { application, WORKLOADS } from "./workloads.mjs";

const PLAIN = "rulewire, plain";
/** A round of the start is the median of this many processes. */
const PROCESSES = 7;
const SIZES = [500, 1000, 2000, 4000];

const options = readOptions({ part: "", library: "", rounds: 3 });
const parts = chosen({ start, bundle, types }, options.part);
const libraries = chosen(LIBRARIES, options.library);
const generated = join(bench, ".generated");
const workload = WORKLOADS["new-process"];

/** Writes the classes as app.ts, and has the command write wiring.ts for them. */
function generate(services) {
  const classes = services.map(({ name, deps }) =>
    `export class ${name} {
      declare private is${name}: true;
      constructor(${deps.map((dep) => `readonly ${dep}: ${dep}`)}) {}
    }`
  );
  write("app.ts", classes.join("\n"));
  write("package.json", `{ "type": "module" }`);
  const compilerOptions = { module: "nodenext", strict: true, skipLibCheck: true, types: [] };
  write("tsconfig.json", JSON.stringify({ compilerOptions, files: ["app.ts", "wiring.ts"] }));
  write("bare.json", JSON.stringify({ compilerOptions, files: ["app.ts"] }));
  const roots = services.map(({ name }) => name);
  const args = ["app.ts", "--plain", "--out", "wiring.ts", "--root", ...roots];
  seconds("dist/cli/main.js", "manifest", ...args);
}

function tsc(...args) {
  const script = join(root, "node_modules/typescript/bin/tsc");
  return execFileSync(process.execPath, [script, ...args], { cwd, encoding: "utf8" });
}

/** The program of run.mjs: the classes and the wiring are in one file, and the library is loaded. */
function inOneFile(library) {
  return programFor(library, workload);
}

/** The generated code as a library of libraries.mjs, whose programs have the classes in scope. */
function asLibrary(code) {
  return {
    imports: "",
    key: (name) => `"${name}"`,
    wire: () =>
      `${code.replace(/^import [^;]*;/m, "").replace("export default ", "")} const c = wire();`,
    get: (key) => `c[${key}]`,
  };
}

/** A module of its own that wires the classes of app.js, and exports a way to get one. */
function wiringModule(library) {
  const { services } = workload;
  return `import { ${services.map(({ name }) => name)} } from "./app.js";
    ${library.imports}
    ${library.keys?.(services) ?? ""}
    ${library.wire(services)}
    const keys = [${services.map(({ name }) => library.key(name))}];
    export default (k) => ${library.get("keys[k]", services[0])};`;
}

/** Times the loading of that module too, for which the classes are already loaded. */
function withOwnModule(file) {
  const { services } = workload;
  return `import * as app from "./app.js";
    const start = performance.now();
    const { default: get } = await import("./${file}");
    let result;
    for (let k = 0; k < ${services.length}; k++) result = get(k);
    const time = performance.now() - start;
    const { verify } = await import("../verify.mjs");
    const services = ${JSON.stringify(services)};
    const classes = services.map(({ name }) => app[name]);
    verify({ action: "start", services, classes, inputs: [], results: [result] });
    console.log(time * 1e6);`;
}

function start() {
  generate(workload.services);
  tsc("--outDir", "built");
  rmSync(generated, { recursive: true, force: true });
  mkdirSync(generated);
  cpSync(join(cwd, "built/app.js"), join(generated, "app.js"));

  const plain = asLibrary(readFileSync(join(cwd, "built/wiring.js"), "utf8"));
  const rows = [[PLAIN, plain], ...libraries].filter(([, library]) => inOneFile(library))
    .map(([label, library]) => {
      const stem = label.replace(/\W+/g, "_");
      writeFileSync(join(generated, `${stem}.wiring.mjs`), wiringModule(library));
      const programs = [inOneFile(library), withOwnModule(`${stem}.wiring.mjs`)];
      const files = programs.map((_, column) => join(generated, `${stem}.${column}.mjs`));
      files.forEach((file, column) => writeFileSync(file, programs[column]));
      return { label, files, best: files.map(() => Infinity) };
    });

  const timeOnce = (file) => Number(runLimited([...node, file], 30).stdout);
  for (let round = 0; round < options.rounds; round++) {
    for (const { files, best } of rows) {
      files.forEach((file, column) => {
        const times = Array.from({ length: PROCESSES }, () => timeOnce(file));
        best[column] = Math.min(best[column], median(times));
      });
    }
  }

  const peers = rows.filter(({ label }) => !/^(rulewire|hand)/.test(label));
  const ratios = rows[0].best.map((time, column) =>
    (time / Math.min(...peers.map(({ best }) => best[column]))).toFixed(2)
  );
  printTable(["a new process, 200 classes", "wiring in the main file", "in a file of its own"], [
    ...rows.map(({ label, best }) => [label, ...best.map(formatTime)]),
    ...peers.length > 0 ? [["plain ÷ fastest peer", ...ratios]] : [],
  ]);
}

function bundle() {
  const checks = join(root, "tools/checks");
  install(checks);
  const { buildSync } = createRequire(join(checks, "package.json"))("esbuild");
  const rows = [3, 200].map((count) => {
    generate(application(count));
    write("main.ts", `import wire from "./wiring.js"; globalThis.app = wire();`);
    const { metafile, outputFiles: [{ contents }] } = buildSync({
      entryPoints: ["main.ts"],
      absWorkingDir: cwd,
      bundle: true,
      minify: true,
      metafile: true,
      write: false,
    });
    const files = Object.keys(metafile.inputs).sort();
    assert.deepEqual(files, ["app.ts", "main.ts", "wiring.ts"]);
    return [`${count} classes`, files.join(", "), contents.length, gzipSync(contents).length];
  });
  printTable(["bundle, with the classes", "made of", "bytes minified", "gzipped"], rows);
}

/** What the compiler says of its own work. Its count of instantiations is free of noise. */
function check(config) {
  const text = tsc("--noEmit", "--extendedDiagnostics", "--project", config);
  const figure = (name) => Number(new RegExp(`^${name}:\\s+([\\d.]+)`, "m").exec(text)[1]);
  return { time: figure("Total time"), instantiations: figure("Instantiations") };
}

function types() {
  const rows = SIZES.map((count) => {
    generate(application(count));
    const rounds = Array.from(
      { length: options.rounds },
      () => [check("tsconfig.json"), check("bare.json")],
    );
    const [wired, bare] = [0, 1].map((column) => Math.min(...rounds.map((x) => x[column].time)));
    const [[first, second]] = rounds;
    return [
      `${count} classes`,
      formatTime(wired * 1e9),
      formatTime(bare * 1e9),
      formatTime((wired - bare) / count * 1e9),
      first.instantiations - second.instantiations,
    ];
  });
  printTable(["tsc --noEmit", "with the wiring", "without", "per class", "instantiations"], rows);
}

install(bench);
const node = RUNTIMES.node();
printMachine(options.rounds);
for (const [, measure] of parts) measure();
