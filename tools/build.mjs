// Builds the npm package into dist/, from the same source that JSR serves.
//
//   dist/esm/   the library as an ES module, for `import` and for bundlers
//   dist/cjs/   the library for `require`, and the declarations
//   dist/edge/  the ES module without code generation, for hosts whose tools refuse `new Function`
//   dist/cli/   the command
//
// Each build of the library is one file, since finding and reading files is most of what an import
// costs. A program that uses both `import` and `require` loads two copies, which work together.
import { chmodSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join, posix, relative } from "node:path";
import { adapterOf, install, readJson, root } from "./project.mjs";

install(root);
const { default: ts } = await import("typescript");
const { rollup } = await import("rollup");
const { dts } = await import("rollup-plugin-dts");
const { asSection } = await import("./section.mjs");

const dist = join(root, "dist");
const SHARED = { target: ts.ScriptTarget.ES2022, newLine: ts.NewLineKind.LineFeed, strict: true };
/** Where each module's declarations lie in dist/, until they are joined. */
const TYPES = "types";
const GENERATE = "src/resolve/hot/generate.ts";
/** What package.json gives an old compiler in place of the declarations. */
const REFUSAL = "needs_typescript_5.4_or_later.d.ts";
const PARSE_ARGS = "@std/cli/parse-args";

function write(path, text) {
  mkdirSync(dirname(join(dist, path)), { recursive: true });
  writeFileSync(join(dist, path), text);
}

function rewriteImports(code, rewrite) {
  // The scanner reports where the opening quote is. Going backwards keeps the earlier places true.
  for (const { fileName, pos } of ts.preProcessFile(code, true, true).importedFiles.reverse()) {
    code = code.slice(0, pos + 1) + rewrite(fileName) + code.slice(pos + 1 + fileName.length);
  }
  return code;
}

function toJs(path) {
  return path.replace(/\.ts$/, ".js");
}

/** Writes the library's declarations, and gives each module's code by the path of its source. */
function compileLibrary() {
  const program = ts.createProgram([join(root, "mod.ts")], {
    ...SHARED,
    module: ts.ModuleKind.ESNext,
    moduleResolution: ts.ModuleResolutionKind.Bundler,
    allowImportingTsExtensions: true,
    declaration: true,
    lib: ["lib.esnext.d.ts"],
    types: [],
    rootDir: root,
    // Checking is `deno check`'s job. Installing from git should not wait for it.
    noCheck: true,
  });
  const modules = new Map();
  const { diagnostics } = program.emit(undefined, (file, code) => {
    const path = relative(root, file).replaceAll("\\", "/");
    if (path.endsWith(".d.ts")) write(`${TYPES}/${path}`, rewriteImports(code, toJs));
    else modules.set(path.replace(/\.js$/, ".ts"), code);
  });
  assertNone([...program.getSyntacticDiagnostics(), ...diagnostics]);
  return modules;
}

/** The same modules, but for the one that generates code. Hot plans then do without. */
function withoutCodeGeneration(modules) {
  if (!modules.has(GENERATE)) throw new Error(`The edge build replaces ${GENERATE}, which is gone`);
  const stubs = "export function generateInline() {}\nexport function generateSteps() {}\n";
  return new Map(modules).set(GENERATE, stubs);
}

/** Joins the modules into one file, each under its path. */
async function bundle(target, format, modules) {
  const plugin = {
    name: "compiled",
    resolveId: (name, importer) => posix.join(posix.dirname(importer ?? "."), name),
    load: (path) => asSection(path, modules.get(path)),
  };
  const build = await rollup({
    input: "mod.ts",
    plugins: [plugin],
    // The package must behave as its source does. What to drop is for the user's bundler to say.
    treeshake: false,
  });
  const { output: [{ code }] } = await build.generate({ format, esModule: true });
  write(target, code);
}

/**
 * Joins the declarations that the exports lead to. The engine's own stay out, since a user's
 * compiler would read and check them, and an older one refuses some.
 */
async function bundleDeclarations(target) {
  const build = await rollup({ input: join(dist, TYPES, "mod.d.ts"), plugins: [dts()] });
  const { output: [{ code }] } = await build.generate({ format: "es" });
  // They mention Symbol.dispose, which a user's `lib` need not know.
  write(target, `/// <reference lib="esnext.disposable" />\n${code}`);
  rmSync(join(dist, TYPES), { recursive: true });
}

function assertNone(diagnostics) {
  if (diagnostics.length === 0) return;
  throw new Error(ts.formatDiagnostics(diagnostics, ts.createCompilerHost({})));
}

/** What the command imports from outside src/cli/, and where that lies in dist/. */
const OUTSIDE = new Map([
  ["mod.ts", "esm/mod.js"],
  ["src/cli/version.ts", "cli/version.js"],
  [PARSE_ARGS, "cli/parse_args.js"],
]);

function buildCommandFile(source, target) {
  const { outputText, diagnostics } = ts.transpileModule(readFileSync(join(root, source), "utf8"), {
    fileName: source,
    reportDiagnostics: true,
    compilerOptions: { ...SHARED, module: ts.ModuleKind.ESNext },
  });
  assertNone(diagnostics);
  const code = rewriteImports(outputText, (specifier) => {
    const isRelative = specifier.startsWith(".");
    const imported = isRelative ? posix.join(posix.dirname(source), specifier) : specifier;
    if (OUTSIDE.has(imported)) {
      return posix.relative(posix.dirname(target), OUTSIDE.get(imported)).replace(/^(?!\.)/, "./");
    }
    if (imported.startsWith("src/cli/")) return toJs(specifier);
    if (isRelative || specifier.startsWith("@std/")) {
      throw new Error(`${source} imports ${specifier}, which the npm package does not hold`);
    }
    return specifier;
  });
  write(target, target === "cli/main.js" ? `#!/usr/bin/env node\n${code}` : code);
}

function buildCommand() {
  for (const entry of readdirSync(join(root, "src/cli"), { recursive: true })) {
    const path = entry.replaceAll("\\", "/");
    if (!path.endsWith(".ts") || OUTSIDE.has(`src/cli/${path}`)) continue;
    buildCommandFile(`src/cli/${path}`, `cli/${toJs(path)}`);
  }
  buildCommandFile(adapterOf(PARSE_ARGS), OUTSIDE.get(PARSE_ARGS));
  // The source imports deno.json, and Node 20 warns of that kind of import.
  const { version } = readJson(root, "package.json");
  write("cli/version.js", `export const VERSION = ${JSON.stringify(version)};\n`);
  chmodSync(join(dist, "cli/main.js"), 0o755);
}

rmSync(dist, { recursive: true, force: true });
const modules = compileLibrary();
await bundle("esm/mod.js", "es", modules);
await bundle("edge/mod.js", "es", withoutCodeGeneration(modules));
await bundle("cjs/mod.js", "cjs", modules);
write("cjs/package.json", `{ "type": "commonjs", "sideEffects": false }\n`);
await bundleDeclarations("cjs/mod.d.ts");
// Both formats have the one set of types, so that what one makes fits the other.
write("cjs/mod.d.mts", `export * from "./mod.js";\n`);
write(REFUSAL, readFileSync(join(root, "tools/compilers", REFUSAL), "utf8"));
buildCommand();
