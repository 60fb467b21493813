// How the generated file writes its imports: the way the project's own files do.
import { dirname, relative } from "node:path";
import { ON_DENO } from "../../runtime.ts";
import { slashed } from "../paths.ts";
import { hasOldDefaults, ts } from "./compiler.ts";
import type { Project } from "./program.ts";

/** What a relative import of `a.ts` ends in. */
export type Extension = ".ts" | ".js" | "";

const LIBRARY = "@rulewire/inject";

/** The extension that most relative imports have, or else the one that the config calls for. */
export function extensionInUse({ imports, isDeno, config: { options } }: Project): Extension {
  const isBundled = options.moduleResolution === ts.ModuleResolutionKind.Bundler;
  const allowsTs = options.allowImportingTsExtensions || options.rewriteRelativeImportExtensions;
  const fallback = isDeno || allowsTs ? ".ts" : options.configFilePath && isBundled ? "" : ".js";

  const votes = new Map<Extension, number>([[fallback, 0.5]]);
  for (const { literal: { text }, from, target } of imports) {
    if (from.isDeclarationFile || !text.startsWith(".")) continue;
    if (!target || !/(?<!\.d)\.tsx?$/.test(target)) continue;
    const extension = /\.tsx?$/.test(text) ? ".ts" : /\.jsx?$/.test(text) ? ".js" : "";
    votes.set(extension, (votes.get(extension) ?? 0) + 1);
  }
  return [...votes].sort(([, a], [, b]) => b - a)[0]![0];
}

/** How the generated file imports one of the user's files. */
export function relativeSpecifier(project: Project, fileName: string, style: Extension): string {
  const path = slashed(relative(dirname(project.out), fileName)).replace(
    /(\.d)?\.([cm]?)tsx?$/,
    (own, isDeclaration, format) => {
      if (style === ".ts" && !isDeclaration) return own;
      return style === "" && !format ? "" : `.${format}js`;
    },
  );
  const isUrl = project.isDeno || (ON_DENO && style === ".ts");
  const safe = isUrl ? path.split("/").map((name) => inUrl(project, name)).join("/") : path;
  return safe.startsWith("../") ? safe : `./${safe}`;
}

/**
 * A file's or folder's name in a URL, where `%`, `#` and `?` have a meaning. Deno loads a file once
 * for each way to write it, so the project's own way comes first.
 */
function inUrl({ imports }: Project, name: string): string {
  if (!/[%#?]/.test(name)) return name;
  const decode = (text: string) => text.replace(/%(2[35]|3f)/gi, decodeURIComponent);
  const inUse = imports.flatMap(({ literal }) => literal.text.split("/"))
    .find((text) => decode(text) === name);
  return inUse ?? name.replace(/[%#?]/g, encodeURIComponent);
}

/** Whether the default import of a CommonJS module would be `undefined` in this project. */
export function lacksInterop({ config: { options } }: Project): boolean {
  const isCommonJs = options.module === ts.ModuleKind.CommonJS;
  return isCommonJs && !(options.esModuleInterop ?? !hasOldDefaults);
}

/** The library's name, unless the project imports it only with `jsr:` or `npm:` before it. */
export function librarySpecifier({ imports }: Project): string {
  const inUse = imports.map(({ literal }) => literal.text)
    .filter((text) => text.replace(/^(?:jsr|npm):(@[^@]+)(@[^/]*)?$/, "$1") === LIBRARY);
  return inUse.sort()[0] ?? LIBRARY;
}
