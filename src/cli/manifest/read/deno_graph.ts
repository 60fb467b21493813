// Deno keeps packages in a cache of its own and its globals in the binary, so only Deno can say
// where their types are. `deno info` and `deno types` tell that without running any module.
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, posix } from "node:path";
import process from "node:process";
import { pathToFileURL } from "node:url";
import { pathOfUrl, slashed } from "../paths.ts";
import { ts } from "./compiler.ts";

/** The parts of `deno info --json` that are used here. */
interface Info {
  modules: {
    specifier: string;
    local?: string;
    mediaType?: string;
    npmPackage?: string;
    dependencies?: { specifier: string; code?: Target; type?: Target }[];
    typesDependency?: { dependency: Target };
  }[];
  redirects: Record<string, string>;
  npmPackages: Record<string, { name: string; dependencies: string[]; localPath?: string }>;
}

interface Target {
  specifier?: string;
}

const EXTENSIONS: Record<string, string> = { TypeScript: ".ts", Mts: ".mts", Dts: ".d.ts" };

/** A folder that does not exist, for the files that have no usable path of their own. */
const VIRTUAL = "/rulewire-deno";

/** Resolves imports as Deno does, to files that the compiler can read. */
export class DenoGraph {
  /** The declarations of `Deno` and of the `node:` modules. */
  readonly globals: string[] = [];
  #modules = new Map<string, Info["modules"][number]>();
  #redirects: Info["redirects"] = {};
  #packages: Info["npmPackages"] = {};
  #urls = new Map<string, string>();
  #texts = new Map<string, string | undefined>();

  constructor(sources: string[], configPath: string | undefined) {
    const urls = sources.map((path) => pathToFileURL(path).href);
    this.#load(urls, configPath ? ["--config", configPath] : ["--no-config"]);

    this.globals.push(`${VIRTUAL}/deno.d.ts`);
    this.#texts.set(`${VIRTUAL}/deno.d.ts`, runDeno(["types"]));
    if ([...this.#modules.keys()].some((url) => url.startsWith("node:"))) {
      // Without the config, so that the project's lock file does not gain an entry.
      this.#load(["npm:@types/node"], ["--no-config", "--node-modules-dir=none"]);
      const types = this.#fileOf("npm:@types/node");
      if (types) this.globals.push(types);
    }
  }

  /** The text of a file that is not on disk under this name. */
  read(fileName: string): string | undefined {
    return this.#texts.get(fileName);
  }

  resolve(specifier: string, from: string): { fileName: string; isPackage: boolean } | undefined {
    const importer = this.#modules.get(this.#urls.get(from) ?? pathToFileURL(from).href);
    const edge = importer?.dependencies?.find((edge) => edge.specifier === specifier);
    const url = edge?.type?.specifier ?? edge?.code?.specifier;
    const fileName = url ? this.#fileOf(url) : this.#betweenPackages(specifier, from);
    return fileName ? { fileName, isPackage: !url?.startsWith("file:") } : undefined;
  }

  #load(urls: string[], flags: string[]): void {
    const folder = mkdtempSync(join(tmpdir(), "rulewire-"));
    try {
      const entry = join(folder, "entry.ts");
      writeFileSync(entry, urls.map((url) => `import ${JSON.stringify(url)};\n`).join(""));
      // Hosts beyond Deno's own list are open to the child only if they are to this process.
      const { state } = Deno.permissions.querySync({ name: "import" });
      const allow = state === "granted" ? ["--allow-import"] : [];
      const json = runDeno(["info", "--json", ...allow, ...flags, entry]);
      // What Deno cannot fetch stays unresolved, and is reported where a constructor needs it.
      if (!json) return;
      const { modules, redirects, npmPackages }: Info = JSON.parse(json);
      for (const module of modules) this.#modules.set(module.specifier, module);
      Object.assign(this.#redirects, redirects);
      Object.assign(this.#packages, npmPackages);
    } finally {
      rmSync(folder, { recursive: true, force: true });
    }
  }

  #moduleAt(url: string): Info["modules"][number] | undefined {
    const next = this.#redirects[url];
    return this.#modules.get(url) ?? (next && next !== url ? this.#moduleAt(next) : undefined);
  }

  #fileOf(url: string): string | undefined {
    let module = this.#moduleAt(url);
    const types = module?.typesDependency?.dependency.specifier;
    if (types) module = this.#moduleAt(types) ?? module;
    if (module?.npmPackage) {
      return this.#inPackage(module.npmPackage, splitPackage(module.specifier).subpath);
    }
    if (!module?.local) return undefined;
    if (module.specifier.startsWith("file:")) return pathOfUrl(module.specifier);

    const { host, pathname } = new URL(module.specifier);
    const extension = EXTENSIONS[module.mediaType ?? ""] ?? ".js";
    const fileName = posix.join(VIRTUAL, host, pathname) +
      (pathname.endsWith(extension) ? "" : extension);
    if (!this.#urls.has(fileName)) this.#texts.set(fileName, ts.sys.readFile(module.local));
    this.#urls.set(fileName, module.specifier);
    return fileName;
  }

  /** An import that one npm package makes of another. */
  #betweenPackages(specifier: string, from: string): string | undefined {
    const { name, subpath } = splitPackage(specifier);
    const id = Object.values(this.#packages)
      .find(({ localPath }) => localPath && from.startsWith(`${slashed(localPath)}/`))
      ?.dependencies.find((id) => this.#packages[id]?.name === name);
    return id && this.#inPackage(id, subpath);
  }

  /** Shows the compiler the package as if it were in node_modules, so that it reads `exports`. */
  #inPackage(id: string, subpath: string): string | undefined {
    const folder = this.#packages[id]?.localPath;
    if (!folder) return undefined;
    const real = (path: string) =>
      path.replace(`${VIRTUAL}/node_modules/package`, () => slashed(folder));
    const { resolvedModule } = ts.resolveModuleName(
      `package${subpath}`,
      `${VIRTUAL}/importer.ts`,
      { module: ts.ModuleKind.ESNext, moduleResolution: ts.ModuleResolutionKind.Bundler },
      {
        fileExists: (path) => ts.sys.fileExists(real(path)),
        readFile: (path) => ts.sys.readFile(real(path)),
        realpath: real,
      },
    );
    return resolvedModule?.resolvedFileName;
  }
}

/** Takes `@scope/name@1/sub` apart, with or without `npm:` before it. */
export function splitPackage(specifier: string): { name: string; subpath: string } {
  const [, name = "", subpath = ""] =
    /^(?:npm:\/?)?((?:@[^/]+\/)?[^/@]+)[^/]*(.*)$/.exec(specifier) ?? [];
  return { name, subpath };
}

function runDeno(args: string[]): string | undefined {
  const { status, stdout } = spawnSync(process.execPath, args, {
    encoding: "utf8",
    maxBuffer: Infinity,
    stdio: ["ignore", "pipe", "inherit"],
  });
  return status === 0 ? stdout : undefined;
}
