// Checks tests/types against the built package with each supported version of TypeScript, and that
// older ones are refused in words. Run `npm run build` first.
//
// Two forms of `@ts-expect-error` mean more here than they do to `deno check`:
//
//   says: WORDS         the first line of the error must hold these words
//   with OPTION: ...    where that option is off, the line compiles; "says:" may follow
import { spawnSync } from "node:child_process";
import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { adapterOf, install, readJson, root } from "../project.mjs";

const PACKAGE = readJson(root, "package.json").name;
const compilers = join(root, "tools/compilers");
const tests = join(root, "tests/types");

const SUPPORTED = [{ version: "5.4", skip: "inference.ts" }, { version: "6" }, { version: "7" }];
const TOO_OLD = ["5.0", "5.3"];

/** These need Deno's own types or a framework's, and are left to `deno check`. */
const DENO_ONLY = ["types_test.ts", "with_scope.ts"];

const SETTINGS = [
  // Without `skipLibCheck`, the package's own declarations are checked too.
  { options: { strict: true, skipLibCheck: false } },
  { options: { strict: true, strictNullChecks: false } },
  { options: { strict: false } },
  { options: { strict: true, exactOptionalPropertyTypes: true }, only: "props.ts" },
];

/** Each way in which a compiler finds the package's declarations. */
const IMPORTERS = [
  { file: "app.mts", options: { module: "node16", moduleResolution: "node16" } },
  { file: "app.cts", options: { module: "node16", moduleResolution: "node16" } },
  { file: "app.ts", options: { module: "esnext", moduleResolution: "bundler" } },
  { file: "app.ts", options: { module: "commonjs", moduleResolution: "node10" } },
];

const DEFAULTS = {
  target: "es2022",
  module: "esnext",
  moduleResolution: "bundler",
  types: [],
  noEmit: true,
  skipLibCheck: true,
  allowImportingTsExtensions: true,
};

/** Makes a project that has the built package installed, and is removed when this process ends. */
function createProject() {
  const folder = mkdtempSync(join(tmpdir(), "rulewire-compilers-"));
  process.on("exit", () => rmSync(folder, { recursive: true }));
  for (const name of ["package.json", "dist"]) {
    cpSync(join(root, name), join(folder, "node_modules", PACKAGE, name), { recursive: true });
  }
  cpSync(join(root, adapterOf("@std/testing/types")), join(folder, "testing_types.ts"));
  return folder;
}

/** Gives the first line of each error. */
function compile(version, files, options) {
  const config = { compilerOptions: { ...DEFAULTS, ...options }, files };
  writeFileSync(join(project, "tsconfig.json"), JSON.stringify(config));
  const tsc = join(compilers, "node_modules", `typescript-${version}`, "bin/tsc");
  const { status, stdout, stderr } = spawnSync(process.execPath, [tsc, "--pretty", "false"], {
    cwd: project,
    encoding: "utf8",
  });
  const errors = stdout.split(/\r?\n/).filter((line) => /^\S/.test(line));
  if (status !== 0 && errors.length === 0) {
    throw new Error(`TypeScript ${version} broke:\n${stderr}`);
  }
  return errors;
}

/** Copies a test into the project, and gives the errors that it must cause there. */
function copyTest(file, options) {
  const expected = [];
  const lines = readFileSync(join(tests, file), "utf8")
    .replaceAll('"../../mod.ts"', `"${PACKAGE}"`)
    .replaceAll('"@std/testing/types"', '"./testing_types.ts"')
    .split("\n")
    .map((line, index) => {
      const [, words] = line.match(/@ts-expect-error (?:with \w+: )?says: (.+)/) ?? [];
      const [, option] = line.match(/@ts-expect-error with (\w+):/) ?? [];
      const isOff = option && !(options[option] ?? options.strict);
      if (words && !isOff) expected.push({ place: `${file}(${index + 2},`, words });
      return words || isOff ? "" : line;
    });
  writeFileSync(join(project, file), lines.join("\n"));
  return expected;
}

/** The errors that were not expected, and the expected ones that did not come. */
function mismatches(errors, expected) {
  const fits = (error, { place, words }) => error.startsWith(place) && error.includes(words);
  return [
    ...errors.filter((error) => !expected.some((wanted) => fits(error, wanted))),
    ...expected.filter((wanted) => !errors.some((error) => fits(error, wanted)))
      .map(({ place, words }) => `${place}...): no error says: ${words}`),
  ];
}

function report(version, options, problems) {
  const settings = Object.entries(options).map(([name, value]) => `${name}: ${value}`).join(", ");
  console.log(`${problems.length ? "FAILED" : "ok"}  TypeScript ${version}, ${settings}`);
  for (const problem of problems) console.log(`  ${problem}`);
  if (problems.length) process.exitCode = 1;
}

function checkTypeTests({ version, skip }, { options, only }) {
  const all = readdirSync(tests).filter((file) => !DENO_ONLY.includes(file));
  const expected = new Map(all.map((file) => [file, copyTest(file, options)]));
  const files = only ? [only] : all.filter((file) => file !== skip);
  const errors = compile(version, files, options);
  report(version, options, mismatches(errors, files.flatMap((file) => expected.get(file))));
}

/** Compiles a correct import, which must fail with `words` if they are given. */
function checkImport(version, { file, options }, words) {
  writeFileSync(join(project, file), `import { token } from "${PACKAGE}";\ntoken("Port");\n`);
  const expected = words ? [{ place: `${file}(1,`, words }] : [];
  report(version, { file, ...options }, mismatches(compile(version, [file], options), expected));
}

install(compilers);
const project = createProject();

for (const compiler of SUPPORTED) {
  for (const settings of SETTINGS) checkTypeTests(compiler, settings);
}
const oldest = SUPPORTED[0].version;
for (const importer of IMPORTERS) {
  for (const old of TOO_OLD) checkImport(old, importer, `needs_typescript_${oldest}_or_later`);
  checkImport(oldest, importer);
}
