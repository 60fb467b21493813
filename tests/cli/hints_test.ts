// Following a hint of `check` or `graph` cures its fault.
import { assertEquals, assertStringIncludes } from "@std/assert";
import { assertRefused, CLEAN, project } from "./rulewire.ts";

const FILES = {
  "app.mjs": `${CLEAN} export default app;`,
  "named.mjs": `${CLEAN} export { app };`,
  "maker.mjs": `${CLEAN} export default () => buildContainer().apply(app);`,
  "made.mjs": `${CLEAN} export default buildContainer().apply(app);`,
  "main.mjs": `import "./app.mjs"; import process from "node:process"; process.exit(0);`,
  "twins.mjs": `const [a, b] = [class Db {}, class Db {}];
    export default (rc) => rc.setManifest(class Shop {}, [a]).setManifest(b, []);`,
};

/** The hint, the command that gets it, one that follows it, and what that then prints. */
const HINTS = [
  ["Run rulewire check --help", "check app.mjs --deny", "check --help", "--deny-warnings"],
  ["Run rulewire --help", "chek", "--help", "check <file>"],
  ["with the extension", "check app", "check app.mjs"],
  ["Choose one with --export: app", "check named.mjs", "check named.mjs --export app"],
  ["export its result", "check maker.mjs", "check made.mjs"],
  ["does not start the program", "check main.mjs", "check app.mjs"],
  ['Did you mean "Signup"?', "check app.mjs --root sign", "check app.mjs --root Signup"],
  ["Run rulewire graph to see every name", "check app.mjs --root X", "graph app.mjs", "Signup"],
  ["Leave out --root to see every name", "graph app.mjs --root X", "graph app.mjs", "Signup"],
  ["Use --by-module", "graph app.mjs --module X", "graph app.mjs --by-module", "app"],
  ["a key that depends on", "graph twins.mjs --root Db", "graph twins.mjs --root Shop", "Db"],
  ["Leave out an option", "graph app.mjs --root Db --used-by Clock", "graph app.mjs --root Db"],
  ["Give --out another path", "graph app.mjs --out app.mjs", "graph app.mjs --out app.txt"],
  ["Give --out the path of a file", "graph app.mjs --out .", "graph app.mjs --out ./app.txt"],
];

for (const [hint, faulty, cured, output = ""] of HINTS) {
  Deno.test(`rulewire ${faulty} is cured by: ${hint}`, async () => {
    using folder = project(FILES);
    const endsProcess = faulty.includes("main.mjs");
    const rulewire = endsProcess ? folder.inOwnProcess : folder.rulewire;
    assertRefused(await rulewire(...faulty.split(" ")), hint);
    const { code, stdout, stderr } = await folder.rulewire(...cured.split(" "));
    assertEquals(code, 0, stderr);
    assertStringIncludes(stdout, output);
  });
}
