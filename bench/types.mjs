// Times `tsc --noEmit` on manifests, less the time for the same classes without any.
import { join } from "node:path";
import { root } from "../tools/project.mjs";
import { median, seconds, write } from "./support.mjs";
import { application } from "./workloads.mjs";

const ROUNDS = 5;
const library = JSON.stringify(join(root, "dist/cjs/mod.js"));

function timeCheck(services, registered) {
  const classes = services.map(({ name, deps }) =>
    `class ${name} { is${name} = true; constructor(${
      deps.map((dep) => `readonly the${dep}: ${dep}`)
    }) {} }`
  );
  const manifests = registered.map(({ name, deps }) => `rc.setManifest(${name}, [${deps}]);`);
  write(
    "wiring.ts",
    `import type { Module } from ${library};
    ${classes.join("\n")}
    export const app: Module = (rc) => { ${manifests.join("\n")} };`,
  );
  return seconds(
    "node_modules/typescript/bin/tsc",
    "--noEmit",
    "--strict",
    "--skipLibCheck",
    "wiring.ts",
  );
}

seconds("tools/build.mjs");
for (const count of [200, 2000]) {
  const services = application(count);
  const rounds = Array.from(
    { length: ROUNDS },
    () => [timeCheck(services, services), timeCheck(services, [])],
  );
  const [wired, bare] = [0, 1].map((column) => median(rounds.map((round) => round[column])));
  const each = ((wired - bare) / count * 1000).toFixed(2);
  console.log(
    `${count} manifests: ${wired.toFixed(2)} s, without them ${bare.toFixed(2)} s, ${each} ms each`,
  );
}
