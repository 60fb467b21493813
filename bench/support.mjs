// What the benchmarks of whole processes share.
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import process from "node:process";
import { root } from "../tools/project.mjs";

/** A folder for a made-up project, which is removed when this process ends. */
export const cwd = mkdtempSync(join(tmpdir(), "rulewire-bench-"));
process.on("exit", () => rmSync(cwd, { recursive: true }));

export function write(path, text) {
  mkdirSync(dirname(join(cwd, path)), { recursive: true });
  writeFileSync(join(cwd, path), text);
}

/** How long Node takes to run one of the repository's scripts in that folder. */
export function seconds(script, ...args) {
  const start = performance.now();
  execFileSync(process.execPath, [join(root, script), ...args], { cwd, maxBuffer: Infinity });
  return (performance.now() - start) / 1000;
}

export function median(values) {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}
