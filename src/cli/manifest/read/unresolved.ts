// Traces a name that the compiler could not resolve back to the import that is to blame.
import { join } from "node:path";
import { Inexpressible, locate } from "../problem.ts";
import { quote } from "../quote.ts";
import { ts } from "./compiler.ts";
import type { Project } from "./program.ts";
import { isUnresolved } from "./spelling.ts";

/** A sentence on why something in `node` cannot be resolved, with the config that was used. */
export function explainUnresolved(project: Project, node: TS.Node): string {
  const under = (node: TS.Node) => project.describeConfig(node.getSourceFile().fileName);
  const literal = brokenImport(project.checker, node, new Set());
  if (!literal) return `Nothing declares it under ${under(node)}.`;
  const fault = project.checker.getSymbolAtLocation(literal)
    ? "does not export it"
    : "leads to no types";
  return `The import of ${quote(literal.text)} (${locate(literal)}) ${fault} under ${
    under(literal)
  }.`;
}

/** Text that is equal for all that one import leaves unresolved, in whichever file. */
export function causeOfUnresolved(
  { checker }: Project,
  node: TS.Node,
  name: string,
): string | undefined {
  const literal = brokenImport(checker, node, new Set());
  if (!literal) return undefined;
  // Where the module is there, each name that it lacks is a fault of its own.
  const module = checker.getSymbolAtLocation(literal);
  if (module) return `${module.name} ${name}`;
  const { text } = literal;
  return text.startsWith(".") ? join(literal.getSourceFile().fileName, "..", text) : text;
}

/**
 * The error as it is, unless its cause is a module with no types. The project compiles with that, as
 * with `any`, so it is no reason to stop.
 */
export function excuseUntyped(
  project: Project,
  node: TS.Node,
  error: Inexpressible,
): Inexpressible {
  const literal = error.unknown === "unresolved" && brokenImport(project.checker, node, new Set());
  if (!literal || !project.isUntyped(literal)) return error;
  return new Inexpressible(`${quote(literal.text)} has no types`, "Install or declare its types.");
}

/** The name under which what an expression names is exported, even if its import is broken. */
export function exportedName(checker: TS.TypeChecker, node: TS.Node): string | undefined {
  if (ts.isPropertyAccessExpression(node)) return node.name.text;
  if (!ts.isIdentifier(node)) return undefined;
  const declaration = checker.getSymbolAtLocation(node)?.declarations?.[0];
  const imported = declaration && ts.isImportSpecifier(declaration) && declaration.propertyName;
  return imported && imported.text !== "default" ? imported.text : node.text;
}

function brokenImport(
  checker: TS.TypeChecker,
  node: TS.Node,
  seen: Set<TS.Node>,
): TS.StringLiteral | undefined {
  if (seen.has(node) || ts.isDecorator(node)) return undefined;
  seen.add(node);
  if (ts.isImportTypeNode(node) && isUnresolved(checker, checker.getTypeFromTypeNode(node))) {
    const literal = (node.argument as TS.LiteralTypeNode).literal;
    if (literal && ts.isStringLiteral(literal)) return literal;
  }
  if (!ts.isIdentifier(node)) {
    return ts.forEachChild(node, (child) => brokenImport(checker, child, seen));
  }

  // For a name that leads nowhere, the compiler gives a made-up symbol in place of the import's.
  const found = checker.getSymbolAtLocation(node);
  let symbol = found?.declarations
    ? found
    : checker.getSymbolsInScope(node, ts.SymbolFlags.Alias).find(({ name }) => name === node.text);
  while (symbol && symbol.flags & ts.SymbolFlags.Alias) {
    const declaration = symbol.declarations![0]!;
    if (seen.has(declaration)) return undefined;
    seen.add(declaration);
    symbol = checker.getImmediateAliasedSymbol(symbol);
    if (!symbol?.declarations) return specifierOf(declaration);
  }
  const alias = symbol?.declarations?.find(ts.isTypeAliasDeclaration);
  return alias && brokenImport(checker, alias.type, seen);
}

function specifierOf(declaration: TS.Node): TS.StringLiteral | undefined {
  const statement = ts.findAncestor(declaration, ts.isStatement);
  return statement && stringIn(statement);
}

function stringIn(node: TS.Node): TS.StringLiteral | undefined {
  return ts.isStringLiteral(node) ? node : ts.forEachChild(node, stringIn);
}
