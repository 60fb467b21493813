// Builds the library from this clone, and installs it with the service's other packages. It does
// nothing while neither has changed. A project that takes the library from npm needs no such script.
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { root, run } from "../../tools/project.mjs";

const service = join(root, "examples/orders_service");
const stamp = join(service, "node_modules/.installed");
const INPUTS = [
  "mod.ts",
  "src",
  "package.json",
  "package-lock.json",
  "tools/build.mjs",
  "tools/compilers",
  "tools/std_fallback",
  "examples/orders_service/package.json",
  "examples/orders_service/package-lock.json",
];

function filesAt(path) {
  if (statSync(join(root, path)).isFile()) return [path];
  return readdirSync(join(root, path)).sort().flatMap((name) => filesAt(join(path, name)));
}

const hash = createHash("sha256");
for (const file of INPUTS.flatMap(filesAt)) {
  hash.update(file).update(readFileSync(join(root, file)));
}
const fingerprint = hash.digest("hex");

if (!existsSync(stamp) || readFileSync(stamp, "utf8") !== fingerprint) {
  // Standard output belongs to the service's log.
  const options = { cwd: service, stdio: ["ignore", 2, 2] };
  run(process.execPath, [join(root, "tools/build.mjs")], options);
  run("npm", ["ci", "--ignore-scripts", "--include=dev", "--no-audit", "--no-fund"], options);
  writeFileSync(stamp, fingerprint);
}
