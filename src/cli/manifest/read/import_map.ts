import { pathToFileURL } from "node:url";

/** The entries of an import map, in the order in which they are tried. */
export type ImportMap = { scope: string; from: string; to: string }[];

/** Reads the `imports` and `scopes` of the JSON file at `path`. */
export function parseImportMap(json: Record<string, unknown>, path: string): ImportMap {
  const base = pathToFileURL(path).href;
  const scopes = Object.entries(json.scopes ?? {})
    .map(([scope, imports]) => [new URL(scope, base).href, imports] as const);

  return [...scopes, ["", json.imports] as const]
    .flatMap(([scope, imports]) =>
      Object.entries(imports ?? {}).flatMap(([from, to]) => {
        if (typeof to !== "string") return [];
        const entry = { scope, from: absolute(from, base), to: absolute(to, base) };
        // To Deno, an entry for a package stands for its subpaths too.
        const isPackage = /^(npm|jsr):/.test(to) && !from.endsWith("/");
        return isPackage ? [entry, { scope, from: `${from}/`, to: `${to}/` }] : [entry];
      })
    )
    .sort((a, b) => b.scope.length - a.scope.length || b.from.length - a.from.length);
}

/** The URL that an import in the file at `path` stands for, or the bare name if none is mapped. */
export function applyImportMap(map: ImportMap, specifier: string, path: string): string {
  const referrer = pathToFileURL(path).href;
  const wanted = absolute(specifier, referrer);
  const entry = map.find(({ scope, from }) =>
    referrer.startsWith(scope) && (from.endsWith("/") ? wanted.startsWith(from) : wanted === from)
  );
  return entry ? entry.to + wanted.slice(entry.from.length) : wanted;
}

function absolute(specifier: string, base: string): string {
  return /^\.{0,2}\//.test(specifier) ? new URL(specifier, base).href : specifier;
}
