import { assertEquals, assertFalse, assertStringIncludes } from "@std/assert";
import { repoPath, runScript } from "../support/process.ts";

/** A time zone in which it is not happy hour now, nor within the next hours. */
const TZ = new Date().getUTCHours() >= 12 && new Date().getUTCHours() <= 16 ? "Etc/GMT+12" : "UTC";

function till(...args) {
  return runScript(repoPath("examples/quick_start/main.ts"), args, {
    cwd: repoPath(),
    env: { TZ },
  });
}

Deno.test("the till prints a receipt", async () => {
  assertEquals(await till(), {
    code: 0,
    stderr: "",
    stdout: `\
coffee                       €3.20
coffee                       €3.20
bagel                        €4.50
second coffee half price    -€1.60
total                        €9.30
`,
  });
});

Deno.test("--override loads a module by path, whose rules win", async () => {
  const { stdout } = await till(
    "tea",
    "--currency",
    "USD",
    "--override",
    "examples/quick_start/happy_hour.ts",
  );
  assertEquals(
    stdout,
    `\
tea                          $2.80
happy hour                  -$0.25
total                        $2.55
`,
  );
});

Deno.test("the till explains bad input", async () => {
  const mistakes = [
    [["soup"], 'There is no "soup" on the menu'],
    [["--free"], 'Unknown option "--free"'],
    [["--override", "missing.ts"], "missing.ts"],
  ];
  for (const [args, text] of mistakes) {
    const { code, stdout, stderr } = await till(...args);
    assertEquals([code, stdout], [2, ""]);
    assertStringIncludes(stderr, text);
  }
});

Deno.test("the examples' classes import nothing from the container", () => {
  for (const example of ["quick_start", "http_service", "generated_wiring"]) {
    const folder = repoPath(`examples/${example}/app`);
    for (const { name } of Deno.readDirSync(folder)) {
      assertFalse(
        /rulewire|wiring\.ts|mod\.ts/.test(Deno.readTextFileSync(`${folder}/${name}`)),
        name,
      );
    }
  }
});
