import process from "node:process";
import { fileURLToPath } from "node:url";
import type { Footprint } from "../footprint.ts";
import { canonical, slashed } from "../paths.ts";
import { ts } from "./compiler.ts";
import { type Config, Configs } from "./config.ts";
import { DenoGraph, splitPackage } from "./deno_graph.ts";
import { applyImportMap } from "./import_map.ts";

/** The user's files, and all that they import, as the compiler sees them. */
export interface Project {
  program: TS.Program;
  checker: TS.TypeChecker;
  /** The given files. */
  sources: TS.SourceFile[];
  /** The file to be written. */
  out: string;
  config: Config;
  /** Whether Deno's conventions hold for the file to be written. */
  isDeno: boolean;
  /** The imports in the user's own files. */
  imports: { literal: TS.StringLiteralLike; from: TS.SourceFile; target?: string }[];
  /** Whether a file is the user's, and not a package's or the runtime's. */
  owns(file: TS.SourceFile): boolean;
}

/** Kept from one program to the next, as parsing takes most of the time. */
const parsed = new Map<string, { file: TS.SourceFile; format: unknown }>();

/**
 * Parses and binds the sources; types are worked out only when asked for. `thorough` adds what is
 * slow or may need the network: every `@types` package, and all that only Deno can locate.
 */
export function loadProject(
  paths: string[],
  out: string,
  footprint: Footprint,
  thorough: boolean,
): Project {
  const configs = new Configs(footprint);
  const config = configs.of(paths[0]!);
  const onDeno = "deno" in process.versions;
  const hasNodeConfig = config.options.configFilePath ||
    ts.findConfigFile(paths[0]!, ts.sys.fileExists, "package.json");
  const isDeno = config.deno !== undefined || (onDeno && !hasNodeConfig);
  const graph = thorough && onDeno && isDeno ? new DenoGraph(paths, config.deno?.path) : undefined;

  const options: TS.CompilerOptions = {
    ...config.options,
    types: config.options.types ?? (thorough ? ["*"] : []),
    // Without it, `Mailer | null` would look like `Mailer`.
    strictNullChecks: true,
    noEmit: true,
  };
  const host = createHost(options, out, footprint, graph);
  const imports: Project["imports"] = [];
  const resolve = createResolver(host, graph);
  host.resolveModuleNameLiterals = (literals, path, _reference, _options, from) => {
    // Each file has its own aliases, as the inputs may span the packages of a monorepo.
    const own = path.includes("/node_modules/") ? config : configs.of(path);
    return literals.map((literal) => {
      const resolvedModule = resolve(literal, from, own);
      imports.push({ literal, from, target: resolvedModule?.resolvedFileName });
      return { resolvedModule };
    });
  };

  const rootNames = [...paths, ...config.declarations, ...graph?.globals ?? []];
  const program = ts.createProgram({ rootNames, options, host });
  const owns = (file: TS.SourceFile) =>
    !program.isSourceFileFromExternalLibrary(file) && !program.isSourceFileDefaultLibrary(file) &&
    !(file.isDeclarationFile && file.fileName.includes("/node_modules/")) &&
    !graph?.globals.some((path) => file.fileName.startsWith(path.replace(/[^/]*$/, "")));
  return {
    program,
    checker: program.getTypeChecker(),
    sources: paths.flatMap((path) => program.getSourceFile(path) ?? []),
    out,
    config,
    isDeno,
    // A position below 0 marks an import that the compiler made up, such as the JSX runtime's.
    imports: imports.filter(({ literal, from }) => literal.pos >= 0 && owns(from)),
    owns,
  };
}

function createHost(
  options: TS.CompilerOptions,
  out: string,
  footprint: Footprint,
  graph: DenoGraph | undefined,
): TS.CompilerHost {
  const host = ts.createCompilerHost(options);
  host.jsDocParsingMode = ts.JSDocParsingMode.ParseForTypeInfo;
  // The old output is hidden, so that it can have no say in the new one.
  host.fileExists = (path) => {
    footprint.add(path);
    return path !== out && ts.sys.fileExists(path);
  };
  host.readFile = (path) => {
    footprint.add(path);
    return path === out ? undefined : graph?.read(path) ?? ts.sys.readFile(path);
  };
  host.getSourceFile = (path, how) => {
    const text = host.readFile(path);
    if (text === undefined) return undefined;
    const format = typeof how === "object" ? how.impliedNodeFormat : undefined;
    const known = parsed.get(path);
    if (known?.file.text === text && known.format === format) return known.file;
    const file = ts.createSourceFile(path, text, how);
    parsed.set(path, { file, format });
    return file;
  };
  return host;
}

function createResolver(host: TS.CompilerHost, graph: DenoGraph | undefined) {
  const caches = new Map<TS.CompilerOptions, TS.ModuleResolutionCache>();

  return (
    literal: TS.StringLiteralLike,
    from: TS.SourceFile,
    { options, deno }: Config,
  ): TS.ResolvedModuleFull | undefined => {
    const known = graph?.resolve(literal.text, from.fileName);
    if (known) {
      const path = known.isPackage ? known.fileName : canonical(known.fileName);
      const extension = /(\.d)?\.\w+$/.exec(path)?.[0] ?? "";
      return { resolvedFileName: path, extension, isExternalLibraryImport: known.isPackage };
    }

    if (!caches.has(options)) {
      const { getCanonicalFileName: fold } = host;
      caches.set(options, ts.createModuleResolutionCache(process.cwd(), fold, options));
    }
    const url = deno && applyImportMap(deno.importMap, literal.text, from.fileName);
    const { resolvedModule } = ts.resolveModuleName(
      url ? toNodeSpecifier(url) : literal.text,
      from.fileName,
      options,
      host,
      caches.get(options),
      undefined,
      ts.getModeForUsageLocation(from, literal, options),
    );
    if (!resolvedModule) return undefined;
    return {
      ...resolvedModule,
      // A file reached through a link must be the same file, or its classes would be there twice.
      resolvedFileName: canonical(resolvedModule.resolvedFileName),
      // The compiler crashes if this is set and the extension came from the import map.
      resolvedUsingTsExtension: false,
    };
  };
}

function toNodeSpecifier(url: string): string {
  if (url.startsWith("npm:")) return Object.values(splitPackage(url)).join("");
  try {
    return slashed(fileURLToPath(url));
  } catch {
    return url;
  }
}
