import {
  assertEquals,
  assertFalse,
  assertMatch,
  assertNotEquals,
  assertStringIncludes,
} from "@std/assert";
import { assertRefused, CLEAN, FAULTY, IMPORTS, project } from "./rulewire.ts";

const APP = `${CLEAN} export default app;`;

async function check(source, ...args) {
  using folder = project({ "app.mjs": source });
  return await folder.rulewire("check", "app.mjs", ...args);
}

Deno.test("rulewire loads a container, a module or a list of modules", async () => {
  const exported = [
    "buildContainer().apply(app)",
    "buildContainer().createChild(app)",
    "app",
    "{ name: 'app', configure: app }",
    "[() => {}, { configure: app }]",
  ];
  for (const expression of exported) {
    const { stdout } = await check(`${FAULTY} export default ${expression};`);
    assertStringIncludes(stdout, "4 problems in app.mjs", expression);
  }
});

Deno.test("rulewire loads the export that --export names", async () => {
  const source = `${APP} export const broken = (rc) => rc.setManifest(Db, [DbUrl]);`;
  assertEquals((await check(source)).code, 0);
  assertEquals((await check(source, "--export", "broken")).code, 1);
});

Deno.test("rulewire loads a file with a byte-order mark, CRLF and an awkward path", async () => {
  const name = "mes modèles/a #1 100%.mjs";
  using folder = project({ [name]: `\ufeff${APP.replaceAll("\n", "\r\n")}` });
  assertEquals((await folder.rulewire("check", name)).stdout, `No problems in ${name}\n`);
  assertEquals((await folder.rulewire("check", `${folder.path}/${name}`)).code, 0);
});

Deno.test("rulewire finds the exports of a CommonJS file", async () => {
  const app = `const app = (rc) => rc.setRule("port", () => 80);`;
  const cases = [
    ["module.exports = app;"],
    ["module.exports = [app];"],
    ["module.exports = { configure: app };"],
    ["exports.__esModule = true; exports.default = app;"],
    ["Object.assign(exports, { app });", "--export", "app"],
  ];
  for (const [line, ...args] of cases) {
    using folder = project({ "app.cjs": `${app} ${line}` });
    const { stdout, stderr } = await folder.rulewire("graph", "app.cjs", ...args);
    assertStringIncludes(stdout, "port", `${line} ${stderr}`);
  }
});

Deno.test("rulewire refuses a path that is not a program", async () => {
  using folder = project({ "src/a.mjs": APP, "rules.json": "{}" });
  assertRefused(await folder.rulewire("check", "app.mjs"), "Cannot find app.mjs.", "extension");
  assertRefused(await folder.rulewire("check", "007"), "Cannot find 007.");
  assertRefused(await folder.rulewire("graph", "src"), "src is not a file.");
  assertRefused(await folder.rulewire("check", "rules.json"), "a JavaScript or TypeScript file");
});

Deno.test("rulewire says what a file threw and where", async () => {
  const thrown = await check(`\nthrow new RangeError("PORT is not set");`);
  assertRefused(thrown, "Cannot load app.mjs:\n  RangeError: PORT is not set", /app\.mjs:2:\d+/);
  assertRefused(await check(`throw "text";`), "Cannot load app.mjs:\n  'text'");
  assertRefused(await check(`throw undefined;`), "Cannot load app.mjs:\n  undefined");
  assertRefused(await check(`export default {{;`), "Cannot load app.mjs:", "SyntaxError");
  assertRefused(await check(`import "./gone.mjs";`), "Cannot load app.mjs:", "gone.mjs");
});

Deno.test("rulewire says what a module threw", async () => {
  const outcome = await check(`export default () => { throw new Error("PORT is not set"); };`);
  assertStringIncludes(outcome.stdout + outcome.stderr, "PORT is not set");
  assertFalse(outcome.code === 0);
});

Deno.test("rulewire names the exports that would do when the wanted one is missing", async () => {
  const source = `${CLEAN} export { app, Db, DbUrl }; export const all = [app];`;
  const cure = "Choose one with --export: all, app.";
  assertRefused(await check(source), 'app.mjs has no export "default".', cure);
  assertRefused(await check(source, "--export", "toString"), 'no export "toString".', cure);
  assertRefused(await check(""), "Export a container, a module or a list of modules");
});

Deno.test("rulewire says what kind of thing a wrong export is, but not its value", async () => {
  const kinds = {
    '"hunter2"': "a string",
    "null": "null",
    "{ password: 'hunter2' }": "an object of another kind",
    "class App {}": "a class",
    "Promise.resolve(() => {})": "a promise",
    "[]": "an empty list",
    "[() => {}, undefined]": "a list whose entry 2 is not a module",
  };
  for (const [expression, kind] of Object.entries(kinds)) {
    const outcome = await check(`export default ${expression};`);
    assertRefused(outcome, `The export "default" of app.mjs is ${kind}, not a container`);
    assertFalse(outcome.stderr.includes("hunter2"));
  }
});

Deno.test("rulewire does not call a function that makes a container clean", async () => {
  const outcome = await check(`${FAULTY} export default () => buildContainer().apply(app);`);
  assertRefused(outcome, "registers no key", "export its result");
});

async function checkInOwnProcess(source, ...args) {
  using folder = project({ "app.mjs": source });
  return await folder.inOwnProcess("check", "app.mjs", ...args);
}

Deno.test("rulewire exits although the file leaves a timer and a socket open", async () => {
  const { code } = await checkInOwnProcess(`${APP}
    import { createServer } from "node:net";
    setInterval(() => {}, 1000);
    await new Promise((resolve) => createServer().listen(0, "127.0.0.1", resolve));`);
  assertEquals(code, 0);
});

Deno.test("rulewire does not pass a file that ends the process", async () => {
  const source = `import process from "node:process"; process.exit(0);`;
  assertRefused(await checkInOwnProcess(source), "ended the process before the command was done");
});

Deno.test("rulewire does not hang on a promise that never settles", async () => {
  // Deno reports this one by itself, with the line.
  const { code, stderr } = await checkInOwnProcess(`await new Promise(() => {});`);
  assertNotEquals(code, 0);
  assertMatch(stderr, /promise (that never settles|never resolved)/);

  const stuck = `${IMPORTS}
    export default (rc) => rc.setRule("db", useAsyncFactory(() => new Promise(() => {}), []));`;
  assertRefused(await checkInOwnProcess(stuck, "--run"), "never settles");
});

Deno.test("rulewire reports a failure in the background", async () => {
  const wait = "await new Promise((resolve) => setTimeout(resolve, 5000));";
  const failures = [
    `Promise.reject(new Error("no database"));`,
    `setTimeout(() => { throw new Error("no database"); });`,
  ];
  for (const failure of failures) {
    assertRefused(
      await checkInOwnProcess(failure + wait),
      "failed in the background",
      "no database",
    );
  }
});
