// Builds the npm package into dist/, from the same source that JSR serves.
//
//   dist/esm/  the library as ES modules, for bundlers and browsers
//   dist/cjs/  the library for Node, and the declarations
//   dist/cli/  the command
//
// On Node, `import` gets a wrapper around the CommonJS build. Two builds side by side would be two
// libraries, each a stranger to the other's containers, tokens and errors.
import { chmodSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, posix, relative } from "node:path";
import { adapterOf, install, readJson, root } from "./project.mjs";

install(root);
const { default: ts } = await import("typescript");

const dist = join(root, "dist");
const SHARED = { target: ts.ScriptTarget.ES2022, newLine: ts.NewLineKind.LineFeed, strict: true };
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

function buildLibrary(folder, options) {
  const program = ts.createProgram([join(root, "mod.ts")], {
    ...SHARED,
    moduleResolution: ts.ModuleResolutionKind.Bundler,
    allowImportingTsExtensions: true,
    lib: ["lib.esnext.d.ts"],
    types: [],
    rootDir: root,
    // Checking is `deno check`'s job. Installing from git should not wait for it.
    noCheck: true,
    ...options,
  });
  const { diagnostics } = program.emit(undefined, (path, code) => {
    write(join(folder, relative(root, path)), rewriteImports(code, toJs));
  });
  assertNone([...program.getSyntacticDiagnostics(), ...diagnostics]);
}

function assertNone(diagnostics) {
  if (diagnostics.length === 0) return;
  throw new Error(ts.formatDiagnostics(diagnostics, ts.createCompilerHost({})));
}

function buildNodeEntries() {
  write("cjs/package.json", `{ "type": "commonjs", "sideEffects": false }\n`);
  // Named one by one, as `export *` would also pass on `__esModule`.
  const names = Object.keys(createRequire(import.meta.url)(join(dist, "cjs/mod.js")));
  write("cjs/mod.mjs", `export {\n  ${names.join(",\n  ")},\n} from "./mod.js";\n`);
  write("cjs/mod.d.mts", `export * from "./mod.js";\n`);
  // The declarations mention Symbol.dispose, which a user's `lib` need not know.
  const declarations = readFileSync(join(dist, "cjs/mod.d.ts"), "utf8");
  write("cjs/mod.d.ts", `/// <reference lib="esnext.disposable" />\n${declarations}`);
}

/** What the command imports from outside src/cli/, and where that lies in dist/. */
const OUTSIDE = new Map([
  ["mod.ts", "cjs/mod.mjs"],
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
buildLibrary("esm", { module: ts.ModuleKind.ESNext });
buildLibrary("cjs", { module: ts.ModuleKind.CommonJS, declaration: true });
buildNodeEntries();
buildCommand();
