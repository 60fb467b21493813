// What the scripts in this folder share.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("..", import.meta.url));

/** Where Deno is installed, and the script with which Node starts it. */
export const denoFolder = join(root, "tools/deno");
export const denoScript = join(denoFolder, "node_modules/deno/bin.cjs");

/** In the built library, what stands before the path of the source that the next lines are from. */
export const SECTION_MARK = "// ---- ";

export function readJson(...path) {
  return JSON.parse(readFileSync(join(...path), "utf8"));
}

/** The adapter that stands in for a module of @std: `@std/testing/mock` has testing_mock.ts. */
export function adapterOf(specifier) {
  return `tools/std_fallback/${specifier.slice("@std/".length).replace(/[/-]/g, "_")}.ts`;
}

/** Runs a program on this terminal. If it fails, so does this process. */
export function run(command, args, options) {
  const { status, error } = spawnSync(command, args, { stdio: "inherit", ...options });
  if (error) throw error;
  if (status !== 0) process.exit(status ?? 1);
}

/** Installs a folder's development dependencies, unless all are there in their pinned versions. */
export function install(folder, { scripts = false } = {}) {
  const pinned = Object.entries(readJson(folder, "package.json").devDependencies);
  const present = pinned.every(([name, version]) => {
    const file = join(folder, "node_modules", name, "package.json");
    return existsSync(file) && readJson(file).version === version;
  });
  if (present) return;
  // The last two flags undo what an enclosing `npm pack --dry-run` or NODE_ENV would pass down.
  run(
    "npm",
    [
      "ci",
      `--ignore-scripts=${!scripts}`,
      "--no-audit",
      "--no-fund",
      "--include=dev",
      "--no-dry-run",
    ],
    {
      cwd: folder,
      shell: process.platform === "win32",
      // Standard output belongs to the program that the caller is about to run. npm reports
      // progress and failures on standard error.
      stdio: ["ignore", "ignore", "inherit"],
    },
  );
}
