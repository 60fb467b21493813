// Installs the other runtimes, builds the package and runs this folder's tests. Needs Chromium.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { denoFolder, install, root, run } from "../../tools/project.mjs";

const folder = join(root, "tests/runtimes");
install(denoFolder);
// These packages put their binaries in place with install scripts.
install(folder, { scripts: true });
run(process.execPath, [join(root, "tools/build.mjs")]);
// One file at a time, since packing builds the package again.
for (const file of readdirSync(folder).filter((name) => name.endsWith(".test.mjs"))) {
  run(process.execPath, ["--test", "--test-reporter=spec", join(folder, file)]);
}
