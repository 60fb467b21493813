// The other end of compiler.ts: answers each line of its input with an exit code and two texts.
import process from "node:process";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { runManifest } from "../../../src/cli/manifest/command.ts";
import { ts } from "../../../src/cli/manifest/read/compiler.ts";
import { UsageError } from "../../../src/cli/usage_error.ts";

async function manifest(args: string[]) {
  const outcome = { code: 2, stdout: "", stderr: "" };
  const print = (text) => void (outcome.stdout += `${text}\n`);
  const printError = (text) => void (outcome.stderr += `${text}\n`);
  try {
    outcome.code = await runManifest(args, { print, printError });
  } catch (error) {
    printError(error instanceof UsageError ? error.message : error.stack);
  }
  return outcome;
}

const parsed = new Map();

/** Type-checks with Deno's defaults, and the `compilerOptions` of the folder's deno.json. */
function check(files: string[]) {
  const name = ["deno.json", "deno.jsonc"].find(ts.sys.fileExists) ?? "deno.json";
  const config = ts.readConfigFile(name, ts.sys.readFile).config;
  const folders = Object.entries(config?.imports ?? {}).filter(([from]) => from.endsWith("/"))
    .map(([from, to]) => [`${from}*`, [`${process.cwd()}/${to}*`]]);
  const { options } = ts.convertCompilerOptionsFromJson({
    module: "preserve",
    target: "esnext",
    strict: true,
    noImplicitOverride: true,
    isolatedModules: true,
    allowImportingTsExtensions: true,
    noEmit: true,
    paths: {
      "@rulewire/inject": [fileURLToPath(import.meta.resolve("@rulewire/inject"))],
      ...Object.fromEntries(folders),
    },
    ...config?.compilerOptions,
  }, process.cwd());
  const host = { ...ts.createCompilerHost(options), getCurrentDirectory: () => process.cwd() };
  const isOwn = (path: string) => !path.startsWith("/") || path.startsWith(`${process.cwd()}/`);
  const parse = host.getSourceFile;
  host.getSourceFile = (path, how) =>
    isOwn(path) ? parse(path, how) : parsed.getOrInsertComputed(path, () => parse(path, how));

  const program = ts.createProgram(files, options, host);
  const errors = [
    ...program.getOptionsDiagnostics(),
    ...program.getSourceFiles().filter(({ fileName }) => isOwn(fileName)).flatMap((file) => [
      ...program.getSyntacticDiagnostics(file),
      ...program.getSemanticDiagnostics(file),
    ]),
  ];
  return {
    code: errors.length > 0 ? 1 : 0,
    stdout: "",
    stderr: ts.formatDiagnostics(errors, host),
  };
}

const home = process.cwd();
for await (const line of createInterface({ input: process.stdin })) {
  const { job, args, cwd } = JSON.parse(line);
  process.chdir(cwd);
  const outcome = await { manifest, check }[job](args);
  process.chdir(home);
  console.log(JSON.stringify(outcome));
}
