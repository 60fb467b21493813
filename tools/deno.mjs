// Runs Deno for those who have only Node: `node tools/deno.mjs <subcommand> [arguments]`.
// Installs the development dependencies when they are missing, and points `@std/*` at the
// adapters in std_fallback/, so that nothing is needed from JSR.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
const launcher = join(root, "node_modules", "deno", "bin.cjs");
const CONFIG = ".deno.fallback.json";

function run(command, args, options) {
  const { status, error } = spawnSync(command, args, { stdio: "inherit", ...options });
  if (error) throw error;
  if (status !== 0) process.exit(status ?? 1);
}

/** Derives a config from deno.json: `@std/testing/mock` becomes std_fallback/testing_mock.ts. */
function writeFallbackConfig() {
  const config = JSON.parse(readFileSync(join(root, "deno.json"), "utf8"));
  for (const name of Object.keys(config.imports).filter((name) => name.startsWith("@std/"))) {
    const file = name.slice("@std/".length).replace(/[/-]/g, "_");
    config.imports[name] = `./tools/std_fallback/${file}.ts`;
  }
  for (const [name, command] of Object.entries(config.tasks)) {
    config.tasks[name] = command.replace(/\bdeno (run|test|check|task) /g, `$&-c ${CONFIG} `);
  }
  // Renamed into place, so that a run in another terminal never reads half a file.
  const draft = join(root, "node_modules", `${CONFIG}.${process.pid}`);
  writeFileSync(draft, JSON.stringify(config, null, 2) + "\n");
  renameSync(draft, join(root, CONFIG));
}

if (!existsSync(launcher)) {
  run("npm", ["ci", "--ignore-scripts"], { cwd: root, shell: process.platform === "win32" });
}
writeFallbackConfig();
const [subcommand, ...rest] = process.argv.slice(2);
run(process.execPath, [launcher, subcommand, "-c", join(root, CONFIG), ...rest]);
