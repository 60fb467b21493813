// What both forms of the generated file start with.
import type { Key } from "../decide/keys.ts";
import { isIdentifier } from "../names.ts";
import { MARKER } from "../output.ts";
import { compare } from "../paths.ts";
import { quote } from "../quote.ts";
import type { Identifiers } from "./identifiers.ts";
import { layOut } from "./layout.ts";

/** The first lines. The file repeats the types of `keys`, with what a linter may refuse in them. */
export function header(names: Identifiers, keys: Key[]): string[] {
  const parts = keys.flatMap(({ spelling }) => spelling).map((part) => names.type([part]));
  const rules = [
    ...parts.some((x) => /^(Function|Object|String|Number|Boolean)$/.test(x)) ? ["ban-types"] : [],
    ...parts.includes("any") ? ["no-explicit-any"] : [],
  ];
  const lint = rules.length > 0 ? [`// deno-lint-ignore-file ${rules.join(" ")}`] : [];
  return [MARKER, "// deno-fmt-ignore-file", ...lint];
}

/** The imports of the user's classes and types: packages first, then files. */
export function importStatements({ imports }: Identifiers): string[] {
  const lines: [order: string, text: string][] = [];
  const named = new Map<string, string[]>();
  for (const [{ specifier, exported, isValue, needsRequire }, local] of imports) {
    const type = isValue ? "" : "type ";
    if (needsRequire) {
      lines.push([specifier, `import ${type}${local} = require(${quote(specifier)});`]);
    } else if (exported === "default") {
      lines.push([specifier, `import ${type}${local} from ${quote(specifier)};`]);
    } else {
      named.set(specifier, [...named.get(specifier) ?? [], type + rename(exported, local)]);
    }
  }
  for (const [specifier, items] of named) {
    lines.push([specifier, importFrom(specifier, items.sort())]);
  }
  const isRelative = (specifier: string) => Number(specifier.startsWith("."));
  return lines.sort(([a], [b]) => isRelative(a) - isRelative(b) || compare(a, b))
    .map(([, text]) => text);
}

/** One item of an import list. */
export function rename(exported: string, local: string): string {
  if (exported === local) return local;
  return `${isIdentifier(exported) ? exported : quote(exported)} as ${local}`;
}

/** An import of named items, each of which may start with `type`. */
export function importFrom(specifier: string, items: string[]): string {
  // `import { type A }` would still load the file.
  const areTypes = items.every((item) => item.startsWith("type "));
  return layOut({
    open: areTypes ? "import type {" : "import {",
    items: areTypes ? items.map((item) => item.slice("type ".length)) : items,
    close: `} from ${quote(specifier)};`,
  });
}
