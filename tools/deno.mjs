// Runs Deno for those who have only Node: `node tools/deno.mjs <subcommand> [arguments]`.
// Installs Deno when it is missing, and points `@std/*` at the adapters in std_fallback/, so that
// nothing is needed from JSR.
import { renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { adapterOf, denoFolder, denoScript, install, readJson, root, run } from "./project.mjs";

const CONFIG = ".deno.fallback.json";
const TAKES_CONFIG = "bench|check|eval|fmt|info|install|lint|publish|run|task|test";

/** Derives a config from deno.json, which stays the only one to maintain. */
function writeFallbackConfig() {
  const config = readJson(root, "deno.json");
  for (const name of Object.keys(config.imports).filter((name) => name.startsWith("@std/"))) {
    config.imports[name] = `./${adapterOf(name)}`;
  }
  config.publish.include.push(adapterOf("@std/cli/parse-args"));
  const call = new RegExp(`\\bdeno (${TAKES_CONFIG}) `, "g");
  for (const [name, command] of Object.entries(config.tasks)) {
    config.tasks[name] = command.replace(call, `$&-c ${CONFIG} `);
  }
  // Renamed into place, so that a run in another terminal never reads half a file.
  const draft = join(denoFolder, "node_modules", `${CONFIG}.${process.pid}`);
  writeFileSync(draft, JSON.stringify(config, null, 2) + "\n");
  renameSync(draft, join(root, CONFIG));
}

const args = process.argv.slice(2);
install(denoFolder);
// Some tests run the compiler and the build on Node.
if (args[0] === "test" || args[0] === "task") install(root);
writeFallbackConfig();
if (TAKES_CONFIG.split("|").includes(args[0])) args.splice(1, 0, "-c", join(root, CONFIG));
run(process.execPath, [denoScript, ...args]);
