// Times `tsc --noEmit` on manifests and on rules, less the time for the same classes without any.
import { join } from "node:path";
import { root } from "../tools/project.mjs";
import { median, seconds, write } from "./support.mjs";
import { application } from "./workloads.mjs";

const ROUNDS = 5;
const library = JSON.stringify(join(root, "dist/cjs/mod.js"));

/** For each way to wire a service, the statement that does it. */
const WIRINGS = {
  manifests: ({ name, deps }) => `rc.setManifest(${name}, [${deps}]);`,
  rules: ({ name, deps }) =>
    `rc.setRule(${name}, (c) => new ${name}(${deps.map((dep) => `c.get(${dep})`)}));`,
};

function timeCheck(services, statements) {
  const classes = services.map(({ name, deps }) =>
    `class ${name} { is${name} = true; constructor(${
      deps.map((dep) => `readonly the${dep}: ${dep}`)
    }) {} }`
  );
  write(
    "wiring.ts",
    `import type { Module } from ${library};
    ${classes.join("\n")}
    export const app: Module = (rc) => { ${statements.join("\n")} };`,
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
for (const [what, wire] of Object.entries(WIRINGS)) {
  for (const count of [200, 2000]) {
    const services = application(count);
    const rounds = Array.from(
      { length: ROUNDS },
      () => [timeCheck(services, services.map(wire)), timeCheck(services, [])],
    );
    const [wired, bare] = [0, 1].map((column) => median(rounds.map((round) => round[column])));
    const each = ((wired - bare) / count * 1000).toFixed(2);
    console.log(
      `${count} ${what}: ${wired.toFixed(2)} s, without them ${bare.toFixed(2)} s, ${each} ms each`,
    );
  }
}
