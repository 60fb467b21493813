import { assert, assertEquals, assertFalse } from "@std/assert";
import { dirname } from "node:path";
import { denoConfigFlags, repoPath, run } from "../../../support/process.ts";
import { assertExit, project, SMALL_TSCONFIG, USUAL_ARGS } from "../project.ts";

Deno.test("rulewire manifest --help shows the usage", async () => {
  using folder = project({});
  assertExit(await folder.command(["manifest", "--help"]), 0, "Usage: rulewire manifest");
});

Deno.test("rulewire manifest, as a process, writes its report or its refusal, and exits", async () => {
  using folder = project({
    ...SMALL_TSCONFIG,
    "src/app.ts": "export class App { constructor(port: number) {} }",
  });
  assertExit(await folder.command(USUAL_ARGS), 0, "Wrote src/out.ts.", "rc.setRule(AppPort, ");
  const refused = await folder.command([...USUAL_ARGS, "--chek"]);
  assertExit(refused, 2, "Unknown option --chek.");
  assertFalse(refused.stderr.includes("    at "), "a stack trace");
});

const MISUSES = [
  ["--root App --out o.ts", "Name the files or folders"],
  ["src --out o.ts", "Name a class to start from with --root"],
  ["src --root --out o.ts", "Name a class to start from with --root"],
  ["src --root App", "Name the file to write with --out"],
  ["src --root App --out a.ts --out b.ts", "--out can be given only once"],
  ["src --root App --out o.js", "--out must name a .ts file"],
  ["src --root App --out o.ts --chek", "Unknown option --chek."],
  ["src --root App --out o.ts --check --watch", "Use either --check or --watch"],
  ["src --root App --out o.ts --project", "--project needs a value"],
  ["src --root App --out o.ts -p a.json -p b.json", "--project can be given only once"],
  ["src --root App --out o.ts --project nowhere.json", "There is no config at nowhere.json"],
  ["src --root App --out o.ts --project docs", "There is no config at docs"],
  ["src --root App --out o.ts --project src/app.ts", "There is no config at src/app.ts"],
  ["lib --root App --out o.ts", "Cannot read lib: there is no such file or folder"],
  ["docs/a.md --root App --out o.ts", "Cannot read docs/a.md: it is not a TypeScript file"],
  ["docs --root App --out o.ts", "Found no TypeScript source in docs"],
  ["src --root App --out folder.ts", "Cannot read folder.ts"],
];

for (const [line, message] of MISUSES) {
  Deno.test(`rulewire manifest ${line} is refused`, async () => {
    using folder = project({
      "src/app.ts": "export class App {}",
      "docs/a.md": "",
      "folder.ts/a": "",
    });
    const outcome = await folder.rulewire(["manifest", ...line.split(" ")]);
    assertExit(outcome, 2, message);
    assertFalse(outcome.stderr.includes("    at "), "a stack trace");
    assertFalse(folder.has("o.ts"));
  });
}

Deno.test("no published file imports TypeScript, which would make it a dependency", async () => {
  const info = ["info", "--json", ...denoConfigFlags(), repoPath("src/cli/main.ts")];
  const outcome = await run(Deno.execPath(), info, { cwd: dirname(repoPath()) });
  const { modules }: { modules: { specifier: string }[] } = JSON.parse(assertExit(outcome, 0));
  const specifiers = modules.map(({ specifier }) => specifier);
  assert(specifiers.some((specifier) => specifier.endsWith("/manifest/read/compiler.ts")));
  assertEquals(specifiers.filter((specifier) => specifier.startsWith("npm:")), []);
});
