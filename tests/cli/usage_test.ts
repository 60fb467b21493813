import { assertEquals, assertStringIncludes } from "@std/assert";
import config from "../../deno.json" with { type: "json" };
import { assertRefused, CLEAN, project } from "./rulewire.ts";

const files = { "app.mjs": `${CLEAN} export default app;` };

Deno.test("rulewire --version prints the package's version", async () => {
  using folder = project();
  const expected = { code: 0, stdout: `${config.version}\n`, stderr: "" };
  assertEquals(await folder.inOwnProcess("--version"), expected);
});

Deno.test("rulewire --help lists the commands, and each command its options", async () => {
  using folder = project();
  const cases = [
    [["--help"], ["check", "graph", "manifest", "--version"]],
    [["-h"], ["check"]],
    [["check", "--help"], ["--export", "--run", "--json"]],
    [["graph", "app.mjs", "-h"], ["--export", "--format", "--root", "--out"]],
    [["graph", "--help"], ["--used-by", "--depth", "--hide", "--module", "--by-module", "html"]],
  ];
  for (const [args, words] of cases) {
    const { code, stdout, stderr } = await folder.rulewire(...args);
    assertEquals({ code, stderr }, { code: 0, stderr: "" });
    for (const word of words) assertStringIncludes(stdout, word);
  }
});

Deno.test("rulewire refuses a missing or unknown command", async () => {
  using folder = project();
  assertRefused(await folder.rulewire(), "Usage: rulewire <command>");
  assertRefused(await folder.rulewire("chek"), 'Unknown command "chek"', "rulewire --help");
  assertRefused(await folder.rulewire("--json", "check"), "Expected a command before --json");
});

Deno.test("rulewire refuses every argument that it would have to ignore", async () => {
  using folder = project(files);
  const cases = {
    "check": "Name the file",
    "check app.mjs b.mjs": 'Expected one file, but "b.mjs" follows "app.mjs"',
    "check app.mjs --jsno": "Unknown option --jsno.",
    "check --jsno app.mjs": "Unknown option --jsno.",
    "check app.mjs -x": "Unknown option -x.",
    "check app.mjs --no-run": "Unknown option --no-run.",
    "check app.mjs --format=dot": "Unknown option --format.",
    "check app.mjs --export": "The option --export needs a value",
    "check app.mjs --export --json": "The option --export needs a value",
    "graph app.mjs --out=": "The option --out needs a value",
    "graph app.mjs --root Db --root Users": "The option --root can be given only once",
    "graph app.mjs --format svg": 'Unknown format "svg". Choose html, tree, mermaid, dot or json.',
    "graph app.mjs --format toString": 'Unknown format "toString"',
  };
  for (const [line, message] of Object.entries(cases)) {
    assertRefused(await folder.rulewire(...line.split(" ")), message);
  }
});

Deno.test("rulewire refuses the flags that its parser would take for others", async () => {
  using folder = project(files);
  const lines = [
    "check app.mjs --_",
    "check app.mjs --_=x",
    "check app.mjs -_",
    "check app.mjs -x_",
    "check app.mjs -help",
    "check app.mjs --no-run=yes",
    "graph app.mjs --_",
    "graph app.mjs --no-out=x",
    "manifest app.mjs --root Db --out out.ts --_",
  ];
  for (const args of lines.map((line) => line.split(" "))) {
    assertRefused(await folder.rulewire(...args), `Unknown option ${args.at(-1).split("=")[0]}.`);
  }
  assertRefused(await folder.rulewire("check", "--", "--_"), "Cannot find --_.");
});

Deno.test("rulewire takes options before the file, after it, and with an equals sign", async () => {
  using folder = project({ "app.mjs": `${CLEAN} export { app };` });
  for (const line of ["--json --export app app.mjs", "app.mjs --export=app --json"]) {
    const { stdout } = await folder.rulewire("check", ...line.split(" "));
    assertEquals(JSON.parse(stdout).ok, true);
  }
});

Deno.test("rulewire takes a file whose name starts with a dash after --", async () => {
  using folder = project({ "-app.mjs": files["app.mjs"] });
  const { stdout } = await folder.rulewire("check", "--", "-app.mjs");
  assertEquals(stdout, "No problems in -app.mjs\n");
});
