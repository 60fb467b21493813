import { assertEquals, assertFalse, assertMatch } from "@std/assert";
import { existsSync } from "node:fs";
import { pathToFileURL } from "node:url";
import config from "../../deno.json" with { type: "json" };
import { repoPath, run, tempFolder, writeFiles } from "../support/process.ts";
import { snapshot, succeed } from "./installation.ts";

function deno(...args) {
  return succeed(run("node", ["tools/deno.mjs", ...args], { cwd: repoPath() }));
}

Deno.test("a Deno project imports the library by path, with no permission and no download", async () => {
  const imports = { "@rulewire/inject": pathToFileURL(repoPath("mod.ts")).href };
  using project = tempFolder({
    "deno.json": JSON.stringify({ imports }),
    "main.ts": `
      import { buildContainer, token } from "@rulewire/inject";
      class Server { constructor(readonly port: number) {} }
      const Port = token<number>("Port");
      const container = buildContainer()
        .apply((rc) => rc.setManifest(Server, [Port]).setRule(Port, () => 80));
      console.log(container.get(Server).port.toFixed());`,
  });
  const args = ["run", "--check", "--no-remote", "--no-npm", "main.ts"];
  assertEquals(await succeed(run(Deno.execPath(), args, { cwd: project.path })), "80\n");
});

Deno.test("a Deno project that links a clone runs the command by its bare name", async () => {
  const clone = await snapshot();
  // The adapter stands in for @std/cli, so that nothing is needed from JSR.
  const imports = { "@std/cli/parse-args": "./tools/std_fallback/cli_parse_args.ts" };
  writeFiles(clone, { "deno.json": JSON.stringify({ ...config, imports }) });
  using project = tempFolder({
    "deno.json": JSON.stringify({ links: [clone] }),
    "wiring.ts": `
      import { buildContainer, useInstance } from "@rulewire/inject";
      export default buildContainer().apply((rc) => rc.setRule("port", useInstance(80)));`,
  });
  const args = ["run", "-A", "--cached-only", "@rulewire/inject/cli", "check", "wiring.ts"];
  const printed = await succeed(run(Deno.execPath(), args, { cwd: project.path }));
  assertEquals(printed, "No problems in wiring.ts\n");
});

Deno.test("in a fresh clone, deno task runs the user's own Deno", async () => {
  const clone = await snapshot();
  const args = ["task", "--quiet", "--eval", "deno eval 'console.log(Deno.execPath())'"];
  assertEquals(await succeed(run(Deno.execPath(), args, { cwd: clone })), `${Deno.execPath()}\n`);
});

Deno.test("mod.ts loads nothing but the library's own files", async () => {
  const { modules } = JSON.parse(
    await succeed(run(Deno.execPath(), ["info", "--json", "--no-config", repoPath("mod.ts")])),
  );
  const home = pathToFileURL(repoPath()).href;
  const outside = modules
    .map(({ specifier }) => specifier.replace(home, ""))
    .filter((path) => !/^src\/(?!cli\/)/.test(path));
  assertEquals(outside, ["mod.ts"]);
});

Deno.test("deno publish --dry-run passes", async () => {
  await deno("publish", "--dry-run", "--allow-dirty");
});

Deno.test("deno doc --lint passes", async () => {
  await deno("doc", "--lint", "mod.ts");
});

Deno.test("in a fresh clone, npm start installs only Deno, and prints only the receipt", async () => {
  const clone = await snapshot();
  using cache = tempFolder();
  const env = { DENO_DIR: cache.path, npm_config_update_notifier: "false" };
  const { code, stdout, stderr } = await run("npm", ["start"], { cwd: clone, env });
  assertEquals({ code, stderr }, { code: 0, stderr: "" });
  assertMatch(stdout, /^\n(> .*\n)+\n(.*€.*\n)+$/);
  assertFalse(existsSync(`${clone}/node_modules`));
  assertEquals([...Deno.readDirSync(`${cache.path}/npm`)], []);
});
