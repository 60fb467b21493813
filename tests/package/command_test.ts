// The command from the installed npm package, on Node: all of its tests, and what only Node has.
import { assertEquals, assertNotEquals, assertStringIncludes } from "@std/assert";
import { pathToFileURL } from "node:url";
import { assertRefused, project, useInstallation } from "../cli/rulewire.ts";
import { checker, install, pack } from "./installation.ts";
import "../cli/check_test.ts";
import "../cli/graph_filters_test.ts";
import "../cli/graph_test.ts";
import "../cli/hints_test.ts";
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

function addTsx({ path }) {
  Deno.mkdirSync(`${path}/node_modules`);
  Deno.symlinkSync(checker("tsx"), `${path}/node_modules/tsx`, { type: "dir" });
}

function assertLacksPort({ code, stdout, stderr }) {
  assertEquals({ code, stderr }, { code: 1, stderr: "" });
  assertStringIncludes(stdout, 'no rule for token "Port"');
}

Deno.test("rulewire on Node asks for tsx, and uses it once the project has it", async () => {
  for (const type of ["module", "commonjs"]) {
    using folder = project({ "src/app.ts": TYPESCRIPT, "package.json": JSON.stringify({ type }) });
    assertRefused(await folder.rulewire("check", "src/app.ts"), "npm install --save-dev tsx");
    addTsx(folder);
    assertLacksPort(await folder.rulewire("check", "src/app.ts"));
  }
});

Deno.test("rulewire on Node takes tsx from NODE_OPTIONS too, as a JavaScript file needs", async () => {
  using folder = project({
    "app.ts": TYPESCRIPT,
    "app.mjs": `export { default } from "./app.ts";`,
  });
  addTsx(folder);
  assertRefused(await folder.rulewire("check", "app.mjs"), 'NODE_OPTIONS="--import tsx"');
  for (const file of ["app.mjs", "app.ts"]) {
    const line = `eval "$RULEWIRE" check ${file}`;
    assertLacksPort(await folder.shell(line, { NODE_OPTIONS: "--import tsx" }));
  }
});

Deno.test("rulewire with tsx names the line in the TypeScript, and does not ask for tsx", async () => {
  using folder = project({
    "app.ts": `interface Db {}\n\nexport default (rc) => rc.setRule("db", (): Db => null!.db);`,
    "lost.ts": `import "./gone.ts";`,
    "stuck.ts": `await new Promise<void>(() => {}); export {};`,
  });
  addTsx(folder);
  assertStringIncludes((await folder.rulewire("check", "app.ts", "--run")).stdout, "app.ts:3:");
  assertRefused(await folder.rulewire("check", "lost.ts"), "gone.ts", "so fix that first");
  assertRefused(await folder.rulewire("check", "stuck.ts"), "never settles");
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

Deno.test("rulewire on Node takes wiring from another copy, and explains another version", async () => {
  const dist = `${await install(tarball)}/node_modules/@rulewire/inject/dist/esm`;
  using folder = project({
    "app.mjs": `
      import { buildContainer, token, useInstance } from "${pathToFileURL(`${dist}/mod.js`)}";
      export const app = (rc) => rc.setRule(token("Port"), useInstance(80));
      export default buildContainer().apply(app);`,
  });
  const runs = ["check", "graph"].flatMap((command) =>
    ["default", "app"].map((name) => () => folder.rulewire(command, "app.mjs", "--export", name))
  );
  for (const run of runs) assertEquals((await run()).code, 0);

  const library = Deno.readTextFileSync(`${dist}/mod.js`);
  Deno.writeTextFileSync(`${dist}/mod.js`, library.replace(/VERSION = ".*"/, 'VERSION = "99.0.0"'));
  for (const run of runs) {
    const { code, stdout, stderr } = await run();
    assertNotEquals(code, 0);
    assertStringIncludes(stdout + stderr, "two copies");
  }
});
