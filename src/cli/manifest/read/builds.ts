// In a monorepo, one project imports another's output. Reading the sources in its place makes a
// type one type, and makes the result the same whether that output is current, stale or missing.
import { posix } from "node:path";
import { canonical } from "../paths.ts";
import { ts } from "./compiler.ts";

/** A source file, the declaration file that it compiles to, and the config that compiles it. */
export interface Built {
  source: string;
  output: string;
  project: TS.ParsedCommandLine;
}

/** What several projects compile to. */
export class Builds {
  #bySource = new Map<string, Built>();
  #byOutput = new Map<string, Built>();
  #folders = new Set<string>();
  #imported = new Set<TS.ParsedCommandLine>();
  #projects: TS.ParsedCommandLine[];

  constructor(projects: TS.ParsedCommandLine[]) {
    this.#projects = projects.length > 1 ? projects : [];
    for (const project of this.#projects) this.#add(project);
  }

  /** Whether a project compiles one of its sources to this path. */
  hasFile(path: string): boolean {
    return this.#byOutput.size > 0 && /\.d\.[cm]?ts$/.test(path) &&
      this.#byOutput.has(canonical(path));
  }

  /** Whether building would make this folder. */
  hasFolder(path: string): boolean {
    return this.#folders.size > 0 && this.#folders.has(canonical(path));
  }

  /** The source to read for an import that leads to `output`, if it is one of these projects'. */
  follow(output: string): string | undefined {
    const built = this.#byOutput.get(output);
    if (built) this.#imported.add(built.project);
    return built?.source;
  }

  /**
   * What a file at `from` must import in place of `source`, if the source's project is used by way
   * of its output. Importing the source would load a second copy of its classes, or fail.
   */
  outputFor(source: string, from: string): string | undefined {
    const built = this.#bySource.get(source);
    if (!built || !this.#imported.has(built.project)) return undefined;
    const home = this.#projects.map(folderOf).filter((folder) => from.startsWith(`${folder}/`))
      .sort((a, b) => b.length - a.length)[0];
    return home === folderOf(built.project) ? undefined : built.output;
  }

  /** The names by which the projects may be installed. */
  packageNames(): string[] {
    return this.#projects.flatMap((project) => {
      const path = ts.findConfigFile(folderOf(project), ts.sys.fileExists, "package.json");
      const name = path && ts.readConfigFile(path, ts.sys.readFile).config?.name;
      return typeof name === "string" ? [name] : [];
    });
  }

  #add(project: TS.ParsedCommandLine): void {
    const { declarationDir, outDir, outFile } = project.options;
    const target = declarationDir ?? outDir;
    const sources = project.fileNames.filter((name) => /(?<!\.d)\.[cm]?tsx?$/.test(name));
    if (!target || outFile || sources.length === 0) return;

    // The compiler works out the root anew for each file that it is asked about, so one must do.
    const options = { ...project.options, declaration: true };
    const sample = ts.getOutputFileNames({ ...project, options }, sources[0]!, false)
      .find((name) => /\.d\.[cm]?ts$/.test(name))!;
    const depth = posix.relative(target, sample).split("/").length;
    const root = sources[0]!.split("/").slice(0, -depth).join("/");

    const realTarget = canonical(target);
    for (const name of sources) {
      const output = posix.join(realTarget, posix.relative(root, name))
        .replace(/\.([cm]?)tsx?$/, ".d.$1ts");
      const built = { source: canonical(name), output, project };
      this.#bySource.set(built.source, built);
      this.#byOutput.set(output, built);
      for (let at = posix.dirname(output); !this.#folders.has(at); at = posix.dirname(at)) {
        this.#folders.add(at);
      }
    }
  }
}

function folderOf({ options }: TS.ParsedCommandLine): string {
  return posix.dirname(options.configFilePath as string);
}
