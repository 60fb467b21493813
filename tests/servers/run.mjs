// Installs the frameworks, builds the package, and tests withScope under real servers on loopback.
import { join } from "node:path";
import process from "node:process";
import { install, root, run } from "../../tools/project.mjs";

const node = (...args) => run(process.execPath, args, { cwd: root });

install(join(root, "tests/servers"));
node("tools/build.mjs");
node("node_modules/typescript/bin/tsc", "--project", "tests/servers");
node("--test", "--test-reporter=spec", "tests/servers/on_node.mjs");
const flags = ["-A", "--no-check", "--unstable-no-legacy-abort"];
node("tools/deno.mjs", "test", ...flags, "tests/servers/on_deno.mjs");
