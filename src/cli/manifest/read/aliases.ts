// Finds type aliases in the source text, where the compiler's types have lost them.
import { ts } from "./compiler.ts";
import { withoutUndefined } from "./typed.ts";

/** The alias that a node names. The compiler forgets it for `type Port = number` and the like. */
export function aliasAt(
  checker: TS.TypeChecker,
  typeNode: TS.TypeNode | undefined,
  type: TS.Type,
): TS.Symbol | undefined {
  const node = typeNode && unwrap(typeNode);
  const name = node && nameIn(node);
  if (!name) return undefined;
  let symbol = checker.getSymbolAtLocation(name);
  if (symbol && symbol.flags & ts.SymbolFlags.Alias) symbol = checker.getAliasedSymbol(symbol);
  if (!symbol?.declarations?.some(ts.isTypeAliasDeclaration)) return undefined;
  // A mapped type keeps a property's declaration while it changes the type.
  const declared = checker.getTypeFromTypeNode(node);
  const isSame = checker.isTypeAssignableTo(declared, type) &&
    checker.isTypeAssignableTo(withoutUndefined(checker, type), declared);
  return isSame ? symbol : undefined;
}

/** The node of an array's element type. */
export function elementNode(typeNode: TS.TypeNode | undefined): TS.TypeNode | undefined {
  const node = typeNode && unwrap(typeNode);
  if (node && ts.isArrayTypeNode(node)) return node.elementType;
  return node && ts.isTypeReferenceNode(node) ? node.typeArguments?.[0] : undefined;
}

/** The name in `Url`, `types.Url` or `import("./types.js").Url`, if it has no type arguments. */
function nameIn(node: TS.TypeNode): TS.EntityName | undefined {
  if (ts.isTypeReferenceNode(node)) return node.typeArguments ? undefined : node.typeName;
  const isImport = ts.isImportTypeNode(node) && !node.isTypeOf && !node.typeArguments;
  return isImport ? node.qualifier : undefined;
}

/** Drops parentheses, `readonly` and `| undefined`. */
function unwrap(node: TS.TypeNode): TS.TypeNode {
  if (ts.isParenthesizedTypeNode(node)) return unwrap(node.type);
  if (ts.isTypeOperatorNode(node) && node.operator === ts.SyntaxKind.ReadonlyKeyword) {
    return unwrap(node.type);
  }
  if (!ts.isUnionTypeNode(node)) return node;
  const rest = node.types.filter(({ kind }) => kind !== ts.SyntaxKind.UndefinedKeyword);
  return rest.length === 1 ? unwrap(rest[0]!) : node;
}
