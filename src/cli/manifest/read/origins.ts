// Where the generated file can import a class or a type from.
import { isIdentifier, toPascalCase } from "../names.ts";
import { compare } from "../paths.ts";
import { Inexpressible, locate } from "../problem.ts";
import { ts } from "./compiler.ts";
import type { Project } from "./program.ts";
import { type Extension, extensionInUse, lacksInterop, relativeSpecifier } from "./specifiers.ts";

/** A way to reach a declaration. */
export interface Origin {
  /** The module to import. A global has none. */
  specifier?: string;
  /** The export or the global, then the members that lead through namespaces. */
  path: string[];
  /** False for a type, and for a class behind `export type`. */
  isValue: boolean;
  /** The module has `export =`, and the project cannot import that as a default. */
  needsRequire?: boolean;
}

/** Stands for a symbol: merging and re-exporting make copies of a symbol, but not of this. */
export function declarationOf(symbol: TS.Symbol): TS.Declaration | undefined {
  return symbol.declarations?.[0];
}

/** Finds and remembers the origins of symbols. */
export class Origins {
  #project: Project;
  #extension: Extension;
  #exports = new Map<TS.Symbol, Map<unknown, Origin>>();
  #origins = new Map<TS.Symbol, Origin | undefined>();
  #packages: [specifier: string, module: TS.Symbol][] = [];
  #builtPackages: [specifier: string, module: TS.Symbol][] = [];

  constructor(project: Project) {
    this.#project = project;
    this.#extension = extensionInUse(project);
    const seen = new Set<string>();
    for (const { literal } of project.imports) {
      if (literal.text.startsWith(".") || seen.has(literal.text)) continue;
      const module = project.checker.getSymbolAtLocation(literal);
      if (!module) continue;
      seen.add(literal.text);
      this.#packages.push([literal.text, module]);
    }
    for (const [specifier, file] of project.builtPackages) {
      const module = project.checker.getSymbolAtLocation(file);
      if (module) this.#builtPackages.push([specifier, module]);
    }
    for (const packages of [this.#packages, this.#builtPackages]) {
      packages.sort(([a], [b]) => a.length - b.length || compare(a, b));
    }
  }

  find(symbol: TS.Symbol): Origin | undefined {
    if (!this.#origins.has(symbol)) this.#origins.set(symbol, this.#search(symbol));
    return this.#origins.get(symbol);
  }

  /** Like {@link find}, but throws if the symbol cannot be imported for that use. */
  require(symbol: TS.Symbol, use: "value" | "type"): Origin {
    const origin = this.find(symbol);
    if (origin && (origin.isValue || use === "type")) return origin;
    const declaration = declarationOf(symbol)!;
    const name = this.nameOf(symbol);
    if (!this.#project.owns(declaration.getSourceFile())) {
      throw new Inexpressible(
        `no package that your files import exports ${name}${origin ? " as a value" : ""}`,
        "Give the parameter an exported type alias of your own, which gets a token.",
      );
    }
    throw new Inexpressible(
      `${name} (${locate(declaration)}) is ${origin ? "exported only as a type" : "not exported"}`,
      origin ? `Export ${name} without "type".` : `Export ${name} from the top level of its file.`,
    );
  }

  /** Whether the symbol belongs to the language or a runtime, as `Date` and `URL` do. */
  isGlobal(symbol: TS.Symbol): boolean {
    const declaration = declarationOf(symbol);
    return !declaration || globalPath(declaration) !== undefined;
  }

  /** The name that users know a symbol by: its export's, its own, or its file's. */
  nameOf(symbol: TS.Symbol): string {
    const declaration = declarationOf(symbol)!;
    const name = [this.find(symbol)?.path.at(-1), ts.getNameOfDeclaration(declaration)?.getText()]
      .find((name) => name && name !== "default" && isIdentifier(name));
    if (name) return name;
    if (!ts.isClassDeclaration(declaration)) return "an anonymous class";
    return toPascalCase(wordsOfPath(declaration.getSourceFile().fileName).at(-1) ?? "");
  }

  /** Words that tell a symbol from others of its name, the most telling last. */
  hintsOf(symbol: TS.Symbol): string[] {
    const { specifier = "", path = [] } = this.find(symbol) ?? {};
    return [...wordsOfPath(specifier), ...path.slice(0, -1)];
  }

  #search(symbol: TS.Symbol): Origin | undefined {
    const declaration = declarationOf(symbol);
    if (!declaration) return undefined;
    const path = globalPath(declaration);
    if (path) return { path, isValue: true };

    const origins = this.#modulesFor(declaration.getSourceFile()).flatMap(([specifier, module]) => {
      const origin = this.#exportsOf(module).get(declaration);
      const needsRequire = lacksInterop(this.#project) &&
        module.exports?.has(ts.InternalSymbolName.ExportEquals);
      return origin ? [{ ...origin, specifier, needsRequire }] : [];
    });
    return origins.find(({ isValue }) => isValue) ?? origins[0];
  }

  /** The modules from which to import what a file declares, the best first. */
  #modulesFor(file: TS.SourceFile): [specifier: string, module: TS.Symbol][] {
    const project = this.#project;
    const output = project.outputOf(file.fileName);
    const module = project.owns(file) && project.checker.getSymbolAtLocation(file);
    const own: [string, TS.Symbol][] = module
      ? [[relativeSpecifier(project, output ?? file.fileName, this.#extension), module]]
      : [];
    if (output) return [...this.#builtPackages, ...own];
    // The user's own class comes from its own file: a barrel could bring an import cycle along.
    return module && !file.isDeclarationFile ? own : [...this.#packages, ...own];
  }

  /** What a module exports, by declaration. Breadth first, so that the shortest path wins. */
  #exportsOf(module: TS.Symbol): Map<unknown, Origin> {
    let found = this.#exports.get(module);
    if (found) return found;
    this.#exports.set(module, found = new Map());

    const { checker } = this.#project;
    const follow = (symbol: TS.Symbol) =>
      symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
    // Node finds only some of a CommonJS module's names, but always has it whole as the default.
    const whole = module.exports?.get(ts.InternalSymbolName.ExportEquals);
    // If it also exports a `default`, the compiler may take that one, and only names are safe.
    const hasTwoDefaults = whole && !lacksInterop(this.#project) &&
      checker.getExportsOfModule(module).some(({ name }) => name === "default");
    const top: Origin = { path: whole && !hasTwoDefaults ? ["default"] : [], isValue: true };
    if (whole) found.set(declarationOf(follow(whole)), { path: ["default"], isValue: true });

    const namespaces = new Map([[whole ? follow(whole) : module, top]]);
    for (const [namespace, outer] of namespaces) {
      if (!(namespace.flags & ts.SymbolFlags.Module)) continue;
      const values = checker.getTypeOfSymbol(namespace);
      for (const member of checker.getExportsOfModule(namespace)) {
        const target = follow(member);
        const isValue = outer.isValue && !!checker.getPropertyOfType(values, member.name);
        const origin = { path: [...outer.path, member.name], isValue };
        const rival = found.get(declarationOf(target));
        const isOwnName = member.name === target.name && origin.path.length === rival?.path.length;
        if (!rival || (isValue === rival.isValue ? isOwnName : isValue)) {
          found.set(declarationOf(target), origin);
        }
        if (!namespaces.has(target)) namespaces.set(target, origin);
      }
    }
    return found;
  }
}

function globalPath(declaration: TS.Declaration): string[] | undefined {
  const name = ts.getNameOfDeclaration(declaration);
  if (!name || !ts.isIdentifier(name)) return undefined;
  const path = [name.text];
  for (let node: TS.Node = declaration.parent; !ts.isSourceFile(node); node = node.parent) {
    if (!ts.isModuleDeclaration(node)) continue;
    if (node.flags & ts.NodeFlags.GlobalAugmentation) return path;
    if (!ts.isIdentifier(node.name)) return undefined;
    path.unshift(node.name.text);
  }
  const file = declaration.getSourceFile();
  return file.isDeclarationFile && !ts.isExternalModule(file) ? path : undefined;
}

/** The folders and the file of a path, or the parts of a package's name, that say something. */
export function wordsOfPath(path: string): string[] {
  return path.replace(/(\.d)?\.[cm]?[jt]sx?$/, "").split(/[/:]/)
    .map((part) => part.replace(/(?<=.)@.*/, ""))
    .filter((part) => !/^(\.*|index|mod|npm|jsr)$/.test(part));
}
