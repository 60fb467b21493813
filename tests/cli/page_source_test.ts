// The page's script is made of the exports of its modules, which all share one scope.
import { assertEquals, assertGreater } from "@std/assert";
import { readdirSync, readFileSync } from "node:fs";
import { repoPath } from "../support/process.ts";
import { CLEAN, project } from "./rulewire.ts";

Deno.test("the page's script holds, once, all that its modules declare or import", async () => {
  const names = readdirSync(repoPath("src/cli/graph/page"))
    .filter((file) => !file.endsWith("style.ts"))
    .flatMap((file) => {
      const source = readFileSync(repoPath(`src/cli/graph/page/${file}`), "utf8");
      const declared = [...source.matchAll(/^(?:export )?(?:function|class|const|let) (\w+)/gm)];
      const imported = [...source.matchAll(/^import \{([^}]*)\}/gm)]
        .flatMap(([, list]) => list.split(",").map((name) => name.trim()))
        .filter((name) => name && !name.startsWith("type "));
      return [...declared.map(([, name]) => name), ...imported];
    });
  assertGreater(names.length, 50);

  using folder = project({ "app.mjs": `${CLEAN} export default app;` });
  const { stdout } = await folder.rulewire("graph", "app.mjs", "--format", "html");
  const count = (name) => stdout.match(RegExp(`^(function|class|const) ${name}\\b`, "gm"))?.length;
  assertEquals(names.filter((name) => count(name) !== 1), []);
});
