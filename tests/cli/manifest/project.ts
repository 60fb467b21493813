import { assertEquals, assertStringIncludes } from "@std/assert";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { type Outcome, run, runCommand, tempFolder, writeFiles } from "../../support/process.ts";
import { runInCompiler } from "./compiler.ts";

/** A deno.json under which the generated file finds the library. */
export function denoJson(imports: Record<string, string> = {}, rest: object = {}): string {
  const library = { "@rulewire/inject": import.meta.resolve("@rulewire/inject") };
  return JSON.stringify({ imports: { ...library, ...imports }, lock: false, ...rest }, null, 2);
}

/** Spares a process of its own the parsing of most libraries. */
export const SMALL_TSCONFIG = {
  "tsconfig.json": `{ "compilerOptions": { "lib": ["es5"], "module": "nodenext" } }`,
};

/** A project in a temporary folder, which goes away with `using`. */
export function project(files: Record<string, string | Uint8Array>) {
  const folder = tempFolder(files);
  const cwd = folder.path;
  const rulewire = ([_manifest, ...args]: string[], subfolder = "") =>
    runInCompiler("manifest", args, join(cwd, subfolder));
  return {
    ...folder,
    has: (path: string) => existsSync(join(cwd, path)),
    read: (path: string) => Deno.readTextFileSync(join(cwd, path)),
    write: (files: Record<string, string | Uint8Array>) => writeFiles(cwd, files),
    /** Runs the command as a process of its own, which is slow. */
    command: (args: string[]) => runCommand(args, { cwd }),
    rulewire,
    /** Runs the command on `src` from the root `App`, into `src/out.ts`. */
    generate: (...args: string[]) => rulewire([...USUAL_ARGS, ...args]),
    typeCheck: (...files: string[]) => runInCompiler("check", files, cwd),
    deno: (...args: string[]) => run(Deno.execPath(), args, { cwd }),
  };
}

/** A project that lasts until the test file is done, with its report and its module. */
export async function generated(files: Record<string, string>, args = USUAL_ARGS) {
  const folder = project(files);
  addEventListener("unload", () => folder[Symbol.dispose]());
  const report = assertExit(await folder.rulewire(args), 0);
  return { folder, report, code: folder.read(args[args.indexOf("--out") + 1]) };
}

/** The part of a report that lists the rules that are left, and the part with the assumptions. */
export function sectionsOf(report: string): { left: string; assumed: string } {
  const [left, assumed = ""] = report.split("Assumptions, each with what to do if it is wrong:");
  return { left, assumed };
}

/** Asserts that the text has each of the parts. */
export function assertHas(text: string, ...parts: string[]): void {
  for (const part of parts) assertStringIncludes(text, part);
}

export const USUAL_ARGS = ["manifest", "src", "--root", "App", "--out", "src/out.ts"];

/** Asserts the exit code, and that the output has each of the texts. Returns standard output. */
export function assertExit({ code, stdout, stderr }: Outcome, wanted: number, ...texts: string[]) {
  assertEquals(code, wanted, stdout + stderr);
  for (const text of texts) assertStringIncludes(wanted === 0 ? stdout : stderr, text);
  return stdout;
}
