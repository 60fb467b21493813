import { assertEquals, assertGreater } from "@std/assert";
import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { repoPath } from "../support/process.ts";

/** What each file of src/cli imports of the project: types, and what it loads later, included. */
const imports = new Map(
  readdirSync(repoPath("src/cli"), { recursive: true })
    .map((path) => path.replaceAll("\\", "/"))
    .filter((path) => path.endsWith(".ts"))
    .map((path) => {
      const found = readFileSync(repoPath(`src/cli/${path}`), "utf8").matchAll(
        /(?:^(?:import|export|}).* from |^import |\bimport\()"(\.[^"]*)"/gm,
      );
      return [path, [...found].map(([, target]) => posix.join(posix.dirname(path), target))];
    }),
);

Deno.test("the command's imports form no cycle", () => {
  assertGreater([...imports.values()].flat().length, 100);
  const left = new Set(imports.keys());
  const isLeaf = (path) => !imports.get(path).some((target) => left.has(target));
  while (left.delete([...left].find(isLeaf)));
  assertEquals([...left], []);
});

Deno.test("a subcommand's folder is imported by commands.ts alone", () => {
  const subcommandOf = (path) => /^(check|graph|manifest)\//.exec(path)?.[1];
  const importers = [...imports].filter(([path, targets]) =>
    targets.map(subcommandOf).some((name) => name && name !== subcommandOf(path))
  );
  assertEquals(importers.map(([path]) => path), ["commands.ts"]);
});
