// Which file an import leads to.
import process from "node:process";
import { ON_DENO } from "../../runtime.ts";
import { canonical, pathOfUrl } from "../paths.ts";
import type { Builds } from "./builds.ts";
import { ts } from "./compiler.ts";
import type { Config } from "./config.ts";
import { type DenoGraph, splitPackage } from "./deno_graph.ts";
import { applyImportMap } from "./import_map.ts";

/** A file for the compiler to read. */
export interface Resolved extends TS.ResolvedModuleFull {
  /** The import leads to a project's output, and this is the source of that. */
  isBuilt?: boolean;
}

/** Resolves each import as the config of the file that has it says. */
export class Resolver {
  #host: TS.CompilerHost;
  #builds: Builds;
  #graph: DenoGraph | undefined;
  #caches = new Map<TS.CompilerOptions, TS.ModuleResolutionCache>();

  constructor(host: TS.CompilerHost, builds: Builds, graph: DenoGraph | undefined) {
    this.#host = host;
    this.#builds = builds;
    this.#graph = graph;
  }

  resolve(
    specifier: string,
    from: string,
    { options, olderOptions, deno }: Config,
    mode?: TS.ResolutionMode,
  ): Resolved | undefined {
    const known = this.#graph?.resolve(specifier, from);
    if (known) {
      const path = known.isPackage ? known.fileName : canonical(known.fileName);
      const extension = extensionOf(path);
      return { resolvedFileName: path, extension, isExternalLibraryImport: known.isPackage };
    }

    const isUrl = deno || (ON_DENO && /^\..*%.*\.[cm]?tsx?$/.test(specifier));
    const name = isUrl
      ? toNodeSpecifier(applyImportMap(deno?.importMap ?? [], specifier, from))
      : specifier;
    let found = this.#lookUp(name, from, options, mode);
    if (olderOptions && !found?.extension.includes("ts")) {
      found = this.#lookUp(name, from, olderOptions, undefined) ?? found;
    }
    if (!found) return undefined;

    // A file reached through a link must be the same file, or its classes would be there twice.
    const path = canonical(found.resolvedFileName);
    const source = this.#builds.follow(path);
    if (!source) {
      // The compiler crashes if the last is set and the extension came from the import map.
      return { ...found, resolvedFileName: path, resolvedUsingTsExtension: false };
    }
    return {
      resolvedFileName: source,
      extension: extensionOf(source),
      isExternalLibraryImport: found.isExternalLibraryImport,
      isBuilt: true,
    };
  }

  #lookUp(name: string, from: string, options: TS.CompilerOptions, mode: TS.ResolutionMode) {
    let cache = this.#caches.get(options);
    if (!cache) {
      cache = ts.createModuleResolutionCache(
        process.cwd(),
        this.#host.getCanonicalFileName,
        options,
      );
      this.#caches.set(options, cache);
    }
    return ts.resolveModuleName(name, from, options, this.#host, cache, undefined, mode)
      .resolvedModule;
  }
}

function extensionOf(path: string): string {
  return /(\.d)?\.\w+$/.exec(path)?.[0] ?? "";
}

function toNodeSpecifier(url: string): string {
  if (url.startsWith("npm:")) return Object.values(splitPackage(url)).join("");
  try {
    return pathOfUrl(url);
  } catch {
    return url;
  }
}
