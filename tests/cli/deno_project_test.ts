// The command in a project that has a deno.json.
import { assertEquals } from "@std/assert";
import { cpSync } from "node:fs";
import { repoPath, run, tempFolder } from "../support/process.ts";
import { assertRefused, CLEAN } from "./rulewire.ts";

const ours = { "@std/cli/parse-args": import.meta.resolve("@std/cli/parse-args") };
const imports = {
  ...ours,
  "@rulewire/inject": "./mod.ts",
  "@rulewire/inject/cli": "./src/cli/main.ts",
};

Deno.test("rulewire says that a global install cannot see the import map, and its cure works", async () => {
  using folder = tempFolder({
    "deno.json": JSON.stringify({ imports, lock: false }),
    "global.json": JSON.stringify({ imports: ours }),
    "app.ts": `${CLEAN} export default app;`,
  });
  // A copy, since Deno gives the repository's files the repository's own imports.
  for (const path of ["mod.ts", "src"]) {
    cpSync(repoPath(path), `${folder.path}/${path}`, { recursive: true });
  }
  const check = (line) =>
    run(Deno.execPath(), [...line.split(" "), "check", "app.ts"], { cwd: folder.path });

  const refused = await check(
    "run -A --quiet --no-config --import-map=global.json src/cli/main.ts",
  );
  assertRefused(refused, "A global install of the command cannot see your project's import map");
  assertEquals(refused.stderr.match(/app\.ts:1:\d+/g).length, 1);

  const cure = /run: deno (.*)/.exec(refused.stderr)[1];
  assertEquals(cure, "run -A @rulewire/inject/cli");
  assertEquals((await check(cure)).stdout, "No problems in app.ts\n");
});
