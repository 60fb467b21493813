import { assertEquals, assertFalse, assertGreater, assertStringIncludes } from "@std/assert";
import { assertRefused, CLEAN, FAULTY, IMPORTS, project } from "./rulewire.ts";

const ignore = Deno.build.os !== "linux";

const files = {
  "app.mjs": `${CLEAN} export default app;`,
  "large.mjs": `${IMPORTS}
    export default (rc) => {
      for (let i = 0; i < 5000; i++) rc.setRule("key " + i, useInstance(i));
    };`,
};

Deno.test("rulewire keeps what the file logs out of standard output", async () => {
  const logs = `import process from "node:process";
    console.log("log"); console.info("info"); process.stdout.write("write\\n");`;
  using folder = project({ "app.mjs": files["app.mjs"] + logs });
  const { stdout, stderr } = await folder.inOwnProcess("check", "app.mjs", "--json");
  assertEquals(JSON.parse(stdout).ok, true);
  assertEquals(stderr, "log\ninfo\nwrite\n");
});

Deno.test("rulewire's process exits with the command's code", async () => {
  using folder = project({ ...files, "faulty.mjs": `${FAULTY} export default app;` });
  for (const [code, file] of ["app.mjs", "faulty.mjs", "gone.mjs"].entries()) {
    assertEquals((await folder.inOwnProcess("check", file)).code, code);
  }
});

Deno.test("rulewire lets no name or message control the terminal", async () => {
  const name = "a\x1b[2J\x9b\x07\r\u202eb";
  using folder = project({
    "app.mjs": `${IMPORTS} export default (rc) => rc.setRule("x", get(${JSON.stringify(name)}));`,
    "throws.mjs": `throw new Error(${JSON.stringify(name)});`,
  });
  for (
    const args of [["check", "app.mjs"], ["graph", "app.mjs"], ["check", "throws.mjs"], [name]]
  ) {
    const { stdout, stderr } = await folder.rulewire(...args);
    assertGreater((stdout + stderr).length, 0);
    assertFalse(/(?!\n)[\p{Cc}\u202e]/u.test(stdout + stderr), args.join(" "));
  }
  const { stdout } = await folder.rulewire("graph", "app.mjs", "--format", "json");
  assertEquals(JSON.parse(stdout).nodes.length, 2);
});

Deno.test("rulewire gives a slow reader all of its output", { ignore }, async () => {
  using folder = project(files);
  const line = `eval "$RULEWIRE" graph large.mjs --format json | (sleep 1; cat)`;
  assertEquals(JSON.parse((await folder.shell(line)).stdout).nodes.length, 5000);
});

Deno.test("rulewire stays quiet when its reader stops early", { ignore }, async () => {
  using folder = project(files);
  const outcome = await folder.shell(`eval "$RULEWIRE" graph large.mjs --format json | head -1`);
  assertEquals(outcome, { code: 0, stdout: "{\n", stderr: "" });
});

Deno.test("rulewire fails when its output is lost", { ignore }, async () => {
  using folder = project(files);
  const outcome = await folder.shell(`eval "$RULEWIRE" graph app.mjs > /dev/full`);
  assertRefused(outcome, "Cannot write to standard output");
});

Deno.test(
  "rulewire uses colour only on a terminal, and not with NO_COLOR",
  { ignore },
  async () => {
    using folder = project(files);
    const onTerminal = `script --quiet --command "$RULEWIRE check app.mjs" /dev/null`;
    const TERM = "xterm";

    const coloured = await folder.shell(`unset NO_COLOR; ${onTerminal}`, { TERM });
    assertStringIncludes(coloured.stdout, "\x1b[32mNo problems in app.mjs\x1b[39m");
    const declined = await folder.shell(onTerminal, { TERM, NO_COLOR: "1" });
    assertEquals(declined.stdout, "No problems in app.mjs\r\n");
    const piped = await folder.shell(`unset NO_COLOR; eval "$RULEWIRE" check app.mjs`, { TERM });
    assertEquals(piped.stdout, "No problems in app.mjs\n");
  },
);
