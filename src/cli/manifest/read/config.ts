import { dirname, posix, resolve } from "node:path";
import { UsageError } from "../../usage_error.ts";
import type { Footprint } from "../footprint.ts";
import { canonical, displayPath, slashed } from "../paths.ts";
import { hasOldDefaults, ts } from "./compiler.ts";
import { type ImportMap, parseImportMap } from "./import_map.ts";
import { sortOutTests, type Sources } from "./sources.ts";

/** What the nearest tsconfig.json and deno.json say about a file. */
export interface Config {
  options: TS.CompilerOptions;
  /** Where the config is silent on how to resolve imports: how it went before TypeScript 6. */
  olderOptions?: TS.CompilerOptions;
  /** The declaration files that the tsconfig includes, which may declare globals. */
  declarations: string[];
  /** Absent outside a Deno project. */
  deno?: { path: string; importMap: ImportMap };
}

interface TsConfig {
  parsed: TS.ParsedCommandLine;
  files: Set<string>;
  olderOptions?: TS.CompilerOptions;
}

type Nearest = { tsconfig?: string; deno?: Config["deno"] };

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
  #folders = new Map<string, Nearest>();
  #tsconfigs = new Map<string, TsConfig>();
  /** What `--project` names, which then stands in for every nearest config. */
  #chosen: Nearest | undefined;

  constructor(footprint: Footprint, project: string | undefined) {
    this.#footprint = footprint;
    if (project !== undefined) this.#chosen = this.#choose(project);
  }

  of(file: string): Config {
    const { tsconfig, deno } = this.#chosen ?? this.#nearest(posix.dirname(file));
    if (!tsconfig) return { options: DEFAULTS, declarations: [], deno };
    const own = this.#tsconfig(tsconfig);
    // A config may be only a list of references, as Vite's is.
    const referenced = own.files.has(file) ? [] : this.#withReferences([tsconfig]);
    const { parsed, olderOptions } = referenced.find(({ files }) => files.has(file)) ?? own;
    return {
      options: parsed.options,
      olderOptions,
      get declarations() {
        return parsed.fileNames.filter((name) => /\.d\.[cm]?ts$/.test(name));
      },
      deno,
    };
  }

  /** The tsconfigs of these files, and those that they refer to at any depth. */
  projectsOf(files: string[]): TS.ParsedCommandLine[] {
    const paths = files
      .flatMap((file) => (this.#chosen ?? this.#nearest(posix.dirname(file))).tsconfig ?? []);
    return this.#withReferences(paths).map(({ parsed }) => parsed);
  }

  /** The files that the tsconfig of `--project` and its references compile. */
  chosenFiles(): Sources {
    const path = this.#chosen?.tsconfig;
    const sources = this.#withReferences(path ? [path] : []).map(({ parsed }) => {
      // A new file shows as a change of its folder.
      const folders = Object.keys(parsed.wildcardDirectories ?? {});
      for (const folder of [...folders, ...parsed.fileNames.map(dirname)]) {
        this.#footprint.add(folder);
      }
      return sortOutTests(parsed.fileNames, dirname(parsed.options.configFilePath as string));
    });
    const files = sources.flatMap(({ files }) => files);
    if (files.length > 0) return { files, skipped: sources.flatMap(({ skipped }) => skipped) };
    throw new UsageError(
      "The config of --project lists no sources. Name the files or folders that hold your classes.",
    );
  }

  #withReferences(start: string[]): TsConfig[] {
    const paths = new Set(start);
    for (const path of paths) {
      for (const reference of this.#tsconfig(path).parsed.projectReferences ?? []) {
        // One that is not checked out matters only if a constructor needs something from it.
        const target = canonical(ts.resolveProjectReferencePath(reference));
        if (this.#find(posix.dirname(target), posix.basename(target))) paths.add(target);
      }
    }
    return [...paths].map((path) => this.#tsconfig(path));
  }

  #choose(project: string): Nearest {
    const path = canonical(project);
    const file = ts.sys.directoryExists(path)
      ? this.#find(path, "tsconfig.json") ?? this.#findDeno(path)
      : this.#find(posix.dirname(path), posix.basename(path));
    if (!file || !/\.jsonc?$/.test(file)) {
      throw new UsageError(
        `There is no config at ${project}. Give --project a tsconfig or deno.json, or its folder.`,
      );
    }
    return /\/deno\.jsonc?$/.test(file)
      ? { deno: { path: file, importMap: this.#importMap(file) } }
      : { tsconfig: file, deno: this.#nearest(posix.dirname(file)).deno };
  }

  #nearest(folder: string): Nearest {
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
      const olderOptions = withOldResolution(parsed.options);
      if (hasOldDefaults) {
        parsed.options.strict ??= false;
        parsed.options.moduleResolution ??= olderOptions?.moduleResolution;
      }
      config = { parsed, files: new Set(parsed.fileNames), olderOptions };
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

/** Before 6, a config that named no way to resolve got Node's old one, which ignores `exports`. */
function withOldResolution(options: TS.CompilerOptions): TS.CompilerOptions | undefined {
  const isStated = options.moduleResolution || (options.module ?? 0) >= ts.ModuleKind.Node16;
  return isStated ? undefined : { ...options, moduleResolution: ts.ModuleResolutionKind.Node10 };
}

function refuse(path: string, { file, start, messageText }: TS.Diagnostic): never {
  const line = file ? `:${file.getLineAndCharacterOfPosition(start ?? 0).line + 1}` : "";
  throw new UsageError(
    `${displayPath(file?.fileName ?? path)}${line}: ` +
      `${ts.flattenDiagnosticMessageText(messageText, " ")}\nCorrect that file.`,
  );
}
