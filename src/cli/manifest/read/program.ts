import process from "node:process";
import type { Footprint } from "../footprint.ts";
import { isGenerated } from "../output.ts";
import { displayPath } from "../paths.ts";
import { Builds } from "./builds.ts";
import { ts } from "./compiler.ts";
import type { Config, Configs } from "./config.ts";
import { DenoGraph } from "./deno_graph.ts";
import { Resolver } from "./resolver.ts";
import type { Sources } from "./sources.ts";

/** The user's files, and all that they import, as the compiler sees them. */
export interface Project {
  program: TS.Program;
  checker: TS.TypeChecker;
  /** The given files. */
  sources: TS.SourceFile[];
  /** The user's own sources, given or imported, less those that this command wrote. */
  handwritten: TS.SourceFile[];
  /** The file to be written. */
  out: string;
  config: Config;
  /** Whether Deno's conventions hold for the file to be written. */
  isDeno: boolean;
  /** The imports in the user's own files. */
  imports: { literal: TS.StringLiteralLike; from: TS.SourceFile; target?: string }[];
  /** The names by which the file to be written can import the output of other projects. */
  builtPackages: Map<string, TS.SourceFile>;
  /** What the file to be written imports in place of another project's source, if anything. */
  outputOf(fileName: string): string | undefined;
  /** The config that a file is read with, for a message. */
  describeConfig(fileName: string): string;
  /** Whether an import leads to JavaScript that is there, and for which no types are to be had. */
  isUntyped(literal: TS.StringLiteralLike): boolean;
  /** Parses the files that were skipped as test code and that nothing imports, if they have heirs. */
  readSkipped(): TS.SourceFile[];
  /** Whether a file is the user's, and not a package's or the runtime's. */
  owns(file: TS.SourceFile): boolean;
}

/** Before 6, the way to ask for them all was to name none. */
const EVERY_TYPES_PACKAGE = parseInt(ts.version) < 6 ? undefined : ["*"];

/** Kept from one program to the next, as parsing takes most of the time. */
const parsed = new Map<string, { file: TS.SourceFile; format: unknown }>();

/**
 * Parses and binds the sources; types are worked out only when asked for. `thorough` adds what is
 * slow or may need the network: every `@types` package, and all that only Deno can locate.
 */
export function loadProject(
  { files: given, skipped }: Sources,
  out: string,
  configs: Configs,
  footprint: Footprint,
  thorough: boolean,
): Project {
  const builds = new Builds(configs.projectsOf([...given, out]));
  const sources = given.filter((path) => !builds.hasFile(path));
  const paths = sources.length > 0 ? sources : given;
  const config = configs.of(paths[0]!);
  const onDeno = "deno" in process.versions;
  const hasNodeConfig = config.options.configFilePath ||
    ts.findConfigFile(paths[0]!, ts.sys.fileExists, "package.json");
  const isDeno = config.deno !== undefined || (onDeno && !hasNodeConfig);
  const graph = thorough && onDeno && isDeno ? new DenoGraph(paths, config.deno?.path) : undefined;

  const options: TS.CompilerOptions = {
    ...config.options,
    types: config.options.types ?? (thorough ? EVERY_TYPES_PACKAGE : []),
    // Without it, `Mailer | null` would look like `Mailer`.
    strictNullChecks: true,
    noEmit: true,
  };
  const host = createHost(options, out, footprint, builds, graph);
  const imports: Project["imports"] = [];
  const resolver = new Resolver(host, builds, graph);
  const builtNames = new Set(builds.packageNames());
  host.resolveModuleNameLiterals = (literals, path, _reference, _options, from) => {
    // Each file has its own aliases, as the inputs may span the packages of a monorepo.
    const own = path.includes("/node_modules/") ? config : configs.of(path);
    return literals.map((literal) => {
      const mode = ts.getModeForUsageLocation(from, literal, own.options);
      const resolvedModule = resolver.resolve(literal.text, from.fileName, own, mode);
      if (resolvedModule?.isBuilt && !literal.text.startsWith(".")) builtNames.add(literal.text);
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

  const builtPackages: Project["builtPackages"] = new Map();
  for (const name of builtNames) {
    const home = configs.of(out);
    const mode = ts.getImpliedNodeFormatForFile(out, undefined, host, home.options);
    const resolved = resolver.resolve(name, out, home, mode);
    const file = resolved?.isBuilt && program.getSourceFile(resolved.resolvedFileName);
    if (file) builtPackages.set(name, file);
  }
  return {
    program,
    checker: program.getTypeChecker(),
    sources: paths.flatMap((path) => program.getSourceFile(path) ?? []),
    handwritten: program.getSourceFiles()
      .filter((file) => owns(file) && !file.isDeclarationFile && !isGenerated(file.text)),
    out,
    config,
    isDeno,
    // A position below 0 marks an import that the compiler made up, such as the JSX runtime's.
    imports: imports.filter(({ literal, from }) => literal.pos >= 0 && owns(from)),
    builtPackages,
    outputOf: (fileName) => builds.outputFor(fileName, out),
    describeConfig(fileName) {
      const { options, deno } = configs.of(fileName);
      const path = options.configFilePath as string | undefined ?? deno?.path;
      return path ? displayPath(path) : "the default options, as no config was found";
    },
    isUntyped(literal) {
      const target = imports.find((x) => x.literal === literal)?.target;
      // Until every `@types` package is read, one of them may yet declare the module.
      return thorough && target !== undefined && !program.getSourceFile(target);
    },
    readSkipped: () =>
      skipped.filter((path) => !program.getSourceFile(path)).flatMap((path) => {
        const text = host.readFile(path) ?? "";
        const hasHeirs = /\bexport\b/.test(text) && /\b(extends|implements)\b/.test(text);
        return hasHeirs ? ts.createSourceFile(path, text, ts.ScriptTarget.Latest, true) : [];
      }),
    owns,
  };
}

function createHost(
  options: TS.CompilerOptions,
  out: string,
  footprint: Footprint,
  builds: Builds,
  graph: DenoGraph | undefined,
): TS.CompilerHost {
  const host = ts.createCompilerHost(options);
  host.jsDocParsingMode = ts.JSDocParsingMode.ParseForTypeInfo;
  // The old output is hidden, so that it can have no say in the new one.
  host.fileExists = (path) => {
    footprint.add(path);
    return path !== out && (ts.sys.fileExists(path) || builds.hasFile(path));
  };
  host.directoryExists = (path) => ts.sys.directoryExists(path) || builds.hasFolder(path);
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
