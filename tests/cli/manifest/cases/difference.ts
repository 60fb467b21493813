// Generating again says what changes, also against the files that earlier releases wrote.
import { assertEquals, assertFalse } from "@std/assert";
import { assertExit, assertHas, denoJson, project, SMALL_TSCONFIG } from "../project.ts";

const fixture = (path: string) =>
  Deno.readTextFileSync(new URL(`../fixtures/upgrade/${path}`, import.meta.url));

const UPGRADE = {
  "deno.json": denoJson(),
  "src/app.ts": fixture("src/app.ts"),
  "src/fixtures/league.ts": fixture("src/fixtures/league.ts"),
};

/** The lines of a report that say what went or came. */
function changesIn(report: string): string[] {
  return report.match(/^[-+~] .*/gm) ?? [];
}

Deno.test("the files that earlier releases wrote still compile and run", async () => {
  using folder = project({
    ...UPGRADE,
    "src/first.ts": fixture("first_module.txt"),
    "src/second.ts": fixture("second_module.txt"),
    "src/plain.ts": fixture("second_plain.txt"),
    "main.ts": `import { buildContainer } from "@rulewire/inject";
      import { App } from "./src/app.ts";
      import * as first from "./src/first.ts";
      import * as second from "./src/second.ts";
      import wire from "./src/plain.ts";
      const Schedule = () => ({ next: () => "Sunday" });
      const apps = [first, second].map((keys) =>
        buildContainer().apply(keys.default, (rc) => {
          rc.setRule(keys.AppRetryTimes, () => 2).setRule(keys.AppRetryDelay, () => 5);
          if (keys === second) rc.setRule(keys.Schedule, Schedule);
        }).get(App)
      );
      apps.push(wire({ AppRetryTimes: () => 2, AppRetryDelay: () => 5, Schedule }).App);
      console.log(apps.map((x) => [x.handlers.length, x.schedule.next(), x.options.retry.delay]).join());`,
  });
  assertExit(await folder.typeCheck("main.ts"), 0);
  assertExit(await folder.deno("run", "main.ts"), 0, "1,Saturday,5,2,Sunday,5,2,Sunday,5");
});

Deno.test("rulewire manifest says what it changes in the first release's file", async () => {
  using folder = project({ ...UPGRADE, "src/out.ts": fixture("first_module.txt") });
  const checked = await folder.generate("--check");
  assertExit(checked, 1, "src/out.ts is out of date.");
  const report = assertExit(await folder.generate(), 0, "League (src/fixtures/league.ts:3)");
  assertEquals(changesIn(report).slice(2), [
    "+ export const AppRetry: Token<{ times: number; delay: number }>",
    "- export const AppRetryDelay: Token<number>",
    "- export const AppRetryTimes: Token<number>",
    "+ rc.addRule(HandlerOfCommand, get(Payments))",
    "- rc.setManifest(League, [])",
    "+ rc.setManifest(Payments, [])",
    "- rc.setRule(Schedule, get(League))",
  ]);
  assertHas(report, "  rc.setRule(Schedule, () => ...)");
  assertEquals(checked.stderr.replace(/.*/, ""), report.replace(/.*/, ""));
});

for (
  const [file, flags, gone] of [
    ["second_module.txt", [], "- export const AppRetryDelay: Token<number>"],
    ["second_plain.txt", ["--plain"], "- readonly AppRetryDelay: number"],
  ] as const
) {
  Deno.test(`rulewire manifest says what it changes in ${file}, and counts the rest`, async () => {
    using folder = project({ ...UPGRADE, "src/out.ts": fixture(file) });
    const report = assertExit(await folder.generate(...flags), 0, gone, "Not new: 1 rule and 0");
    assertFalse(/Payments|needs Schedule/.test(report));
  });
}

const APP = `export interface Step { run(): void }
  export class A implements Step { run() {} }
  export class B implements Step { run() {} }
  export class Door { constructor(code?: string) {} }
  export class Move { constructor(from: Door, to: Door) {} }
  export class App { constructor(steps: Step[], move: Move, kind: "a b") {} }`;

for (const flags of [[], ["--plain"]]) {
  Deno.test(`${["rulewire manifest", ...flags].join(" ")} reports only what is new`, async (t) => {
    using folder = project({ ...SMALL_TSCONFIG, "src/app.ts": APP });
    const generate = async (...more: string[]) =>
      assertExit(await folder.generate(...flags, ...more), 0);
    const first = await generate();
    const code = folder.read("src/out.ts");

    await t.step(
      "the rest is a count, even where lines have moved, and --all lists it",
      async () => {
        assertEquals((await generate("--all")).replace(/.*/, ""), first.replace(/.*/, ""));
        folder.write({ "src/app.ts": `\n\n${APP}` });
        assertEquals(
          await generate(),
          "src/out.ts is up to date. 5 classes wired, 1 rule left, 1 assumption.\n\n" +
            "Not new: 1 rule and 1 assumption. Add --all to list them.\n",
        );
      },
    );

    await t.step("white space is no change, unless it is in a string", async () => {
      const edited = `\n${
        code.replace(/^ +/gm, "\t").replaceAll("\n", "  \r\n\n").replaceAll(", app", ",app")
      }`;
      for (const text of [edited.trimEnd(), inUtf16(code)]) {
        folder.write({ "src/out.ts": text });
        assertHas(await generate("--check"), "is up to date.", "Not new: 1 rule and 1 assumption.");
      }
      for (
        const text of [code.replace("a b", "ab"), code.replace("export default", "// Mine\n$&")]
      ) {
        folder.write({ "src/out.ts": text });
        assertExit(await folder.generate(...flags, "--check"), 1, "is out of date.");
      }
      folder.write({ "src/out.ts": code });
    });

    await t.step("an assumption is new even if the code stays, and then only once", async () => {
      folder.write({ "src/main.ts": `import { Door } from "./app.js"; new Door("1234");` });
      assertHas(await generate("--check"), "is up to date.", `passes "1234"`);
      const report = await generate();
      assertHas(report, `passes "1234"`, "Not new: 1 rule and 1 assumption.");
      assertFalse(/Changes|same Door/.test(report));
      assertFalse((await generate()).includes("1234"));
    });

    await t.step("entries that change places, and a class that moves, are named", async () => {
      folder.write({
        "src/app.ts": APP.replace(/export class A .*/, ""),
        "src/z.ts":
          `import type { Step } from "./app.js"; export class A implements Step { run() {} }`,
      });
      assertEquals(changesIn(await generate()), [
        `- import A from "./app.js"`,
        `+ import A from "./z.js"`,
        "~ The entries of Step are in another order.",
      ]);
    });
  });
}

function inUtf16(text: string): Uint8Array {
  return new Uint8Array(Uint16Array.from(`\ufeff${text}`, (char) => char.charCodeAt(0)).buffer);
}
