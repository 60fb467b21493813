import { assertEquals, assertStringIncludes } from "@std/assert";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { type Outcome, run, runCommand, tempFolder, writeFiles } from "../support/process.ts";

/** A deno.json under which the generated file finds the library. */
export function denoJson(imports: Record<string, string> = {}, rest: object = {}): string {
  const library = { "@rulewire/inject": import.meta.resolve("@rulewire/inject") };
  return JSON.stringify({ imports: { ...library, ...imports }, lock: false, ...rest }, null, 2);
}

/** A project in a temporary folder, which goes away with `using`. */
export function project(files: Record<string, string | Uint8Array>) {
  const folder = tempFolder(files);
  const cwd = folder.path;
  return {
    ...folder,
    has: (path: string) => existsSync(join(cwd, path)),
    read: (path: string) => Deno.readTextFileSync(join(cwd, path)),
    write: (files: Record<string, string>) => writeFiles(cwd, files),
    rulewire: (args: string[]) => runCommand(args, { cwd }),
    /** Runs the command on `src` from the root `App`, into `src/out.ts`. */
    generate: (...args: string[]) => runCommand([...USUAL_ARGS, ...args], { cwd }),
    deno: (...args: string[]) => run(Deno.execPath(), args, { cwd }),
  };
}

export const USUAL_ARGS = ["manifest", "src", "--root", "App", "--out", "src/out.ts"];

/** Asserts the exit code, and that the output has each of the texts. Returns standard output. */
export function assertExit({ code, stdout, stderr }: Outcome, wanted: number, ...texts: string[]) {
  assertEquals(code, wanted, stdout + stderr);
  for (const text of texts) assertStringIncludes(wanted === 0 ? stdout : stderr, text);
  return stdout;
}
