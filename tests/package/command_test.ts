// The command from the installed npm package, on Node: all of its tests, and what only Node has.
import { assertEquals, assertStringIncludes } from "@std/assert";
import { pathToFileURL } from "node:url";
import { assertRefused, project, useInstallation } from "../cli/rulewire.ts";
import { checker, install, pack } from "./installation.ts";
import "../cli/check_test.ts";
import "../cli/graph_test.ts";
import "../cli/loading_test.ts";
import "../cli/output_test.ts";
import "../cli/usage_test.ts";

const tarball = await pack();
useInstallation(await install(tarball));

// Parameter properties are beyond every Node, even one that strips types.
const TYPESCRIPT = `
import { type Module, token } from "@rulewire/inject";
class Server { constructor(readonly port: number) {} }
const app: Module = (rc) => rc.setManifest(Server, [token<number>("Port")]);
export default app;`;

Deno.test("rulewire on Node names a cure for TypeScript, and the cure works", async () => {
  using folder = project({ "app.ts": TYPESCRIPT });
  const refused = await folder.rulewire("check", "app.ts");
  assertRefused(refused, "cannot load this TypeScript", 'NODE_OPTIONS="--import tsx"');

  const NODE_OPTIONS = `--import ${pathToFileURL(checker("tsx/dist/loader.mjs"))}`;
  const { code, stdout } = await folder.shell(`eval "$RULEWIRE" check app.ts`, { NODE_OPTIONS });
  assertEquals(code, 1);
  assertStringIncludes(stdout, 'no rule for token "Port"');
});

Deno.test("rulewire on Node recognises a container that a CommonJS file made", async () => {
  using folder = project({
    "app.cjs": `
      const { buildContainer, get } = require("@rulewire/inject");
      module.exports = buildContainer().apply((rc) => rc.setRule("url", get("host")));`,
  });
  const { code, stdout } = await folder.rulewire("check", "app.cjs", "--json");
  assertEquals(code, 1);
  assertEquals(JSON.parse(stdout).problems[0].path, ["url", "host"]);
});

Deno.test("rulewire on Node says that a file is in UTF-16", async () => {
  const units = Uint16Array.from("\ufeffexport default () => {};", (char) => char.charCodeAt(0));
  using folder = project({ "app.mjs": new Uint8Array(units.buffer) });
  assertRefused(await folder.rulewire("check", "app.mjs"), "Save it as UTF-8");
});

Deno.test("rulewire on Node explains wiring made by another copy of the library", async () => {
  const other = await install(tarball);
  const copy = pathToFileURL(`${other}/node_modules/@rulewire/inject/dist/cjs/mod.mjs`);
  using folder = project({
    "app.mjs": `
      import { buildContainer, token, useInstance } from "${copy}";
      export const app = (rc) => rc.setRule(token("Port"), useInstance(80));
      export default buildContainer().apply(app);`,
  });
  for (const command of ["check", "graph"]) {
    assertRefused(await folder.rulewire(command, "app.mjs"), "copy of @rulewire/inject");
  }
});
