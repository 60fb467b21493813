// One project is generated, checked and run once, as each of those takes a second or more.
import { assertEquals, assertFalse, assertStringIncludes } from "@std/assert";
import { ARGS, CASES, featureFiles, OUT, PACKAGE_JSON } from "../features.ts";
import { assertSameGraph } from "../forms.ts";
import { assertExit, denoJson, generated, project, sectionsOf } from "../project.ts";

const FILES = {
  ...featureFiles(),
  "package.json": PACKAGE_JSON,
  "deno.jsonc": `// A comment\n${denoJson({ "@/": "./src/shared/" })}`,
  "src/basics_test.ts": `import type { Mailer } from "./basics.ts";
    export class FakeMailer implements Mailer { send() {} }`,
  "src/trap.ts": `Deno.writeTextFileSync("ran", "");`,
};

const { folder, report, code } = await generated(FILES, ARGS);
const ran = await folder.deno("run", "--allow-read", "src/main.ts");

for (const [root, shows, built] of CASES) {
  Deno.test(`rulewire manifest wires ${shows}`, () => {
    assertEquals(JSON.parse(assertExit(ran, 0))[root], built);
  });
}

Deno.test("rulewire manifest gives two keys of one implementation the same instance", () => {
  assertEquals(JSON.parse(assertExit(ran, 0)).sharesUsers, true);
});

Deno.test("rulewire manifest writes both forms in code that compiles, and passes deno lint and fmt", async () => {
  assertExit(await folder.rulewire([...ARGS.slice(0, -1), "src/plain.ts", "--plain"]), 0);
  assertExit(await folder.typeCheck("src/main.ts", "src/plain.ts"), 0);
  assertExit(await folder.deno("lint", OUT, "src/plain.ts"), 0);
  assertExit(await folder.deno("fmt", "--check", OUT, "src/plain.ts"), 0);
});

Deno.test("rulewire manifest --plain builds the same graph", async () => {
  await assertSameGraph(folder, ARGS, { check: false });
});

Deno.test("rulewire manifest writes the code that the first release wrote, byte for byte", () => {
  assertEquals(
    code.split("\n// Assumptions already reported:")[0],
    Deno.readTextFileSync(new URL("../fixtures/features/released.txt", import.meta.url)),
  );
});

Deno.test("rulewire manifest runs none of the sources", () => {
  assertFalse(folder.has("ran"));
});

Deno.test("rulewire manifest leaves out what no root reaches, and tests", () => {
  for (const name of ["Unreached", "Lookalike", "FakeMailer"]) assertFalse(code.includes(name));
});

Deno.test("rulewire manifest says that abstract and private constructors cannot be called", () => {
  assertStringIncludes(code, "rc.setManifest(Queue, overloads());");
  assertStringIncludes(code, "rc.setManifest(Connection, overloads());");
});

Deno.test("rulewire manifest chooses no implementation among several, and no overload", () => {
  assertFalse(/setRule\((Payments|Timer),/.test(code));
  assertStringIncludes(code, "rc.setManifest(Timer, overloads([Clock], [TimerStart]));");
});

Deno.test("rulewire manifest lists the rules that are left to write", () => {
  const [needed, optional] = sectionsOf(report).left.split(
    "Write these if you want what they supply:",
  );
  assertStringIncludes(
    needed,
    `
src/choices.ts:19: Parameter "payments" of Checkout needs Payments. It has 2 implementations.
  rc.setRule(Payments, get(Card))
  or rc.setRule(Payments, get(Invoice))
src/choices.ts:19: Parameter "tax" of Checkout needs Tax. No class in the given files implements it.
  rc.setRule(Tax, () => ...)
`,
  );
  assertStringIncludes(
    needed,
    `
src/overloads.ts:3: The container needs Timer. It has 2 constructors.
  rc.setRule(Timer, useConstructor(Timer, withParams(Clock)))
  or rc.setRule(Timer, useConstructor(Timer, withParams(TimerStart)))
`,
  );
  const keysIn = (text: string) => [...text.matchAll(/Rule\((?:keys\.)?(\w+)/g)].map(([, x]) => x);
  assertEquals(keysIn(optional), ["Shelf", "Filter", "CardApiKey", "Tracer", "TimerStart"]);
  // The rules that made the project run are just those, and the ones that its choices call for.
  assertEquals(
    new Set([...keysIn(needed), "Filter", "CardApiKey", "TimerStart"]),
    new Set(keysIn(folder.read("src/main.ts").split("Never called")[0])),
  );
});

Deno.test("rulewire manifest is not swayed by its old output, order, or the folder", async () => {
  const roots = CASES.map(([root]) => `--root=${root}`).reverse();
  const args = ["manifest", "twins.ts", ".", ...roots, "--out", "manifests.ts", "--check"];
  assertExit(await folder.rulewire(args, "src"), 0, "is up to date");
});

Deno.test("rulewire manifest ignores byte-order marks, CRLF, and odd project paths", async () => {
  const home = "Mes projets/café #1 100%";
  using other = project(Object.fromEntries(
    Object.entries(FILES).map(([path, text]) => [
      `${home}/${path}`,
      `\ufeff${text.replaceAll("\n", "\r\n")}`,
    ]),
  ));
  assertEquals(assertExit(await other.rulewire(ARGS, home), 0), report);
  assertEquals(other.read(`${home}/${OUT}`), code);
});
