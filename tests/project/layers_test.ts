import { assertEquals, assertGreater, assertStringIncludes } from "@std/assert";
import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { token } from "../../mod.ts";
import { repoPath } from "../support/process.ts";

const LAYERS = [
  "keys",
  "errors",
  "rules",
  "owners",
  "plan",
  "resolve",
  "helpers",
  "container",
  "servers",
  "inspect",
];
const layerOf = (path) => LAYERS.indexOf(path.split("/")[0]);

const imports = new Map(
  readdirSync(repoPath("src"), { recursive: true })
    .map((path) => path.replaceAll("\\", "/"))
    .filter((path) => path.endsWith(".ts") && !path.startsWith("cli/"))
    .map((path) => {
      const found = readFileSync(repoPath(`src/${path}`), "utf8").matchAll(
        /^(?:import|}).* from "(.*)";$/gm,
      );
      return [path, [...found].map(([, target]) => posix.join(posix.dirname(path), target))];
    }),
);

Deno.test("the library's imports point down its layers, and form no cycle", () => {
  assertGreater([...imports.values()].flat().length, 100);
  const wrong = [...imports].flatMap(([path, targets]) =>
    targets.filter((target) => !imports.has(target) || layerOf(target) > layerOf(path))
      .map((target) => `${path} imports ${target}`)
  );
  assertEquals(wrong, []);

  const left = new Set(imports.keys());
  const isLeaf = (path) => !imports.get(path).some((target) => left.has(target));
  while (left.delete([...left].find(isLeaf)));
  assertEquals([...left], []);
});

Deno.test("helpers reach the engine through resolve/injection_point.ts alone", () => {
  const used = [...imports].filter(([path]) => path.startsWith("helpers/")).flatMap(([, to]) => to);
  const ofEngine = used.filter((target) => /^(owners|plan|resolve)\//.test(target));
  assertEquals([...new Set(ofEngine)], ["resolve/injection_point.ts"]);
});

Deno.test("the symbols that copies of the library share are of this version", () => {
  const { version } = JSON.parse(readFileSync(repoPath("deno.json"), "utf8"));
  const [mark] = Object.getOwnPropertySymbols(token("Port"));
  assertStringIncludes(Symbol.keyFor(mark), `@${version}/`);
});
