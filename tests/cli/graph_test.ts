import { assertEquals, assertFalse, assertStringIncludes } from "@std/assert";
import { assertRefused, CLEAN, FAULTY, IMPORTS, project } from "./rulewire.ts";

const files = {
  "app.mjs": `${CLEAN} export default app;`,
  "faulty.mjs": `${FAULTY} export default app;`,
};

const TREE = `\
Signup  (singleton, in app)
├─ Users  (singleton, in app)
│  └─ Db  (singleton, in app)
│     └─ DbUrl  (singleton, value, in app)
└─ Clock  (singleton, in app)
`;

Deno.test("rulewire graph draws a tree, or the format that is asked for, without values", async () => {
  using folder = project(files);
  assertEquals(await folder.rulewire("graph", "app.mjs"), { code: 0, stdout: TREE, stderr: "" });
  const starts = {
    tree: "Signup",
    html: "<!DOCTYPE html>",
    mermaid: "flowchart LR\n",
    dot: "digraph wiring {\n",
    json: '{\n  "nodes"',
  };
  for (const [format, start] of Object.entries(starts)) {
    const { code, stdout } = await folder.rulewire("graph", "app.mjs", "--format", format);
    assertEquals([code, stdout.slice(0, start.length)], [0, start]);
    assertFalse(stdout.includes("secret"));
  }
  assertRefused(
    await folder.rulewire("graph", "app.mjs", "--format", "svg"),
    "tree, mermaid, dot or json",
  );
});

Deno.test("rulewire graph marks problems, builds nothing and exits with 1", async () => {
  using folder = project(files);
  const { code, stdout, stderr } = await folder.rulewire("graph", "faulty.mjs");
  assertEquals([code, stderr], [
    1,
    "The graph marks problems. Run rulewire check to read about them.\n",
  ]);
  for (const problem of ["no-rule", "circular", "captive", "multiple-constructors"]) {
    assertStringIncludes(stdout, `✗ ${problem}`);
  }
  assertEquals((await folder.rulewire("graph", "faulty.mjs", "--root", "Clock")).code, 0);
});

Deno.test("rulewire graph --root draws one key and what it needs", async () => {
  using folder = project(files);
  const { stdout } = await folder.rulewire("graph", "app.mjs", "--root", "Db", "--format", "json");
  const { nodes, edges, roots } = JSON.parse(stdout);
  assertEquals(nodes.map(({ id, name }) => [id, name]), [[0, "Db"], [1, "DbUrl"]]);
  assertEquals([edges, roots], [[{ from: 0, to: 1, via: [] }], [0]]);
  assertRefused(
    await folder.rulewire("graph", "app.mjs", "--root", "user"),
    'Did you mean "Users"?',
  );
});

Deno.test("rulewire graph --root takes a scope's input that has a fallback, but no two namesakes", async () => {
  using folder = project({
    "app.mjs": `${IMPORTS}
      export default (rc) => rc
        .setRule("page", get("url")).setRule("url", useInstance("/"))
        .setRule("tx", () => 1, { lifetime: defineScope("request", ["url"]) })
        .setRule(token("Db"), () => 1).setRule(token("Db"), () => 2);`,
  });
  assertEquals(
    (await folder.rulewire("graph", "app.mjs", "--root", "url")).stdout.split("\n").length,
    3,
  );
  assertRefused(
    await folder.rulewire("graph", "app.mjs", "--root", "Db"),
    '2 keys are called "Db"',
  );
});

Deno.test("rulewire graph --out writes a file, but never over the one that it draws", async () => {
  using folder = project(files);
  const outcome = await folder.rulewire("graph", "app.mjs", "--out", "docs/wiring.txt");
  assertEquals([outcome.code, outcome.stdout, folder.read("docs/wiring.txt")], [0, "", TREE]);
  assertRefused(
    await folder.rulewire("graph", "app.mjs", "--out", "./app.mjs"),
    "it is the file to draw",
  );
  assertRefused(await folder.rulewire("graph", "app.mjs", "--out", "docs"), "it is a folder");
  assertEquals(folder.read("app.mjs"), files["app.mjs"]);
});

Deno.test("rulewire graph --out says when the file's name suggests another format", async () => {
  using folder = project({ "app.mjs": `export default (rc) => rc.setRule("a", () => 1);` });
  const notes = async (...args) =>
    (await folder.rulewire("graph", "app.mjs", "--out", ...args)).stderr;
  assertStringIncludes(await notes("wiring.html"), "Did you mean --format html?");
  assertEquals([await notes("wiring.txt"), await notes("wiring.html", "--format", "tree")], [
    "",
    "",
  ]);
});
