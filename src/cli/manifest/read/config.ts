import { dirname, posix, resolve } from "node:path";
import { UsageError } from "../../usage_error.ts";
import type { Footprint } from "../footprint.ts";
import { displayPath, slashed } from "../paths.ts";
import { ts } from "./compiler.ts";
import { type ImportMap, parseImportMap } from "./import_map.ts";

/** What the nearest tsconfig.json and deno.json say about a file. */
export interface Config {
  options: TS.CompilerOptions;
  /** The declaration files that the tsconfig includes, which may declare globals. */
  declarations: string[];
  /** Absent outside a Deno project. */
  deno?: { path: string; importMap: ImportMap };
}

interface TsConfig {
  parsed: TS.ParsedCommandLine;
  files: Set<string>;
}

const DEFAULTS: TS.CompilerOptions = {
  target: ts.ScriptTarget.ESNext,
  module: ts.ModuleKind.Preserve,
  moduleResolution: ts.ModuleResolutionKind.Bundler,
  jsx: ts.JsxEmit.Preserve,
  allowJs: true,
};

/** The errors that lose a whole `extends`. Others, such as an unknown option, change no type. */
const BROKEN_EXTENDS = new Set([5083, 6053, 18000]);

/** Reads each config file once. */
export class Configs {
  #footprint: Footprint;
  #folders = new Map<string, { tsconfig?: string; deno?: Config["deno"] }>();
  #tsconfigs = new Map<string, TsConfig>();

  constructor(footprint: Footprint) {
    this.#footprint = footprint;
  }

  of(file: string): Config {
    const { tsconfig, deno } = this.#nearest(posix.dirname(file));
    if (!tsconfig) return { options: DEFAULTS, declarations: [], deno };
    const own = this.#tsconfig(tsconfig);
    // A config may be only a list of references, as Vite's is.
    const references = own.files.has(file) ? [] : own.parsed.projectReferences ?? [];
    const { parsed } = references
      .map((reference) => this.#tsconfig(ts.resolveProjectReferencePath(reference)))
      .find(({ files }) => files.has(file)) ?? own;
    return {
      options: parsed.options,
      get declarations() {
        return parsed.fileNames.filter((name) => /\.d\.[cm]?ts$/.test(name));
      },
      deno,
    };
  }

  #nearest(folder: string): { tsconfig?: string; deno?: Config["deno"] } {
    let found = this.#folders.get(folder);
    if (!found) {
      const tsconfig = this.#find(folder, "tsconfig.json");
      const deno = this.#findDeno(folder);
      const parent = slashed(dirname(folder));
      found = tsconfig || deno || parent === folder
        ? { tsconfig, deno: deno ? { path: deno, importMap: this.#importMap(deno) } : undefined }
        : this.#nearest(parent);
      this.#folders.set(folder, found);
    }
    return found;
  }

  #find(folder: string, name: string): string | undefined {
    const path = posix.join(folder, name);
    this.#footprint.add(path);
    return ts.sys.fileExists(path) ? path : undefined;
  }

  #findDeno(folder: string): string | undefined {
    return this.#find(folder, "deno.json") ?? this.#find(folder, "deno.jsonc");
  }

  /** A workspace member's own entries, then those of the workspace's root. */
  #importMap(path: string): ImportMap {
    const paths = [path];
    for (let folder = dirname(path); dirname(folder) !== folder; folder = dirname(folder)) {
      const above = this.#findDeno(slashed(dirname(folder)));
      if (!above || !this.#json(above).workspace) continue;
      paths.push(above);
      break;
    }
    return paths.flatMap((path) => {
      const json = this.#json(path);
      if (typeof json.importMap !== "string" || json.imports || json.scopes) {
        return parseImportMap(json, path);
      }
      const separate = slashed(resolve(dirname(path), json.importMap));
      return parseImportMap(this.#json(separate), separate);
    });
  }

  #tsconfig(path: string): TsConfig {
    let config = this.#tsconfigs.get(path);
    if (!config) {
      const host = { ...ts.sys, readFile: this.#read };
      const json = this.#json(path);
      const parsed = ts.parseJsonConfigFileContent(json, host, dirname(path), undefined, path);
      const error = parsed.errors.find(({ code }) => BROKEN_EXTENDS.has(code) || code < 2000);
      if (error) refuse(path, error);
      config = { parsed, files: new Set(parsed.fileNames) };
      this.#tsconfigs.set(path, config);
    }
    return config;
  }

  #json(path: string): Record<string, unknown> {
    const { config, error } = ts.readConfigFile(path, this.#read);
    if (error) refuse(path, error);
    if (JSON.stringify(config).includes("\ufffd")) {
      throw new UsageError(`${displayPath(path)} is not valid UTF-8. Save it as UTF-8.`);
    }
    return config;
  }

  #read = (path: string): string | undefined => {
    this.#footprint.add(path);
    return ts.sys.readFile(path);
  };
}

function refuse(path: string, { file, start, messageText }: TS.Diagnostic): never {
  const line = file ? `:${file.getLineAndCharacterOfPosition(start ?? 0).line + 1}` : "";
  throw new UsageError(
    `${displayPath(file?.fileName ?? path)}${line}: ` +
      `${ts.flattenDiagnosticMessageText(messageText, " ")}\nCorrect that file.`,
  );
}
