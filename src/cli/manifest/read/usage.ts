// Which members of an object a constructor uses. With awilix, the object is the whole container.
import { ts } from "./compiler.ts";
import { nameOfMember } from "./members.ts";

/** The names that a function reads from a parameter, or nothing if it may read any. */
export function membersRead(
  checker: TS.TypeChecker,
  parameter: TS.Node,
  callers: TS.Node[] = [],
): string[] | undefined {
  if (!ts.isParameter(parameter) || parameter.dotDotDotToken) return undefined;
  const { name, parent } = parameter;
  if (!ts.isIdentifier(name)) return namesIn(name);
  const isKept = ts.isParameterPropertyDeclaration(parameter, parent);
  if (isKept || !("body" in parent) || !parent.body || callers.includes(parent)) return undefined;

  const symbol = checker.getSymbolAtLocation(name);
  const reads: (string[] | undefined)[] = [];
  function visit(node: TS.Node): void {
    if (ts.isIdentifier(node) && node !== name && node.text === symbol?.name) {
      if (ts.isShorthandPropertyAssignment(node.parent)) reads.push(undefined);
      else if (checker.getSymbolAtLocation(node) === symbol) reads.push(readAt(node));
    }
    ts.forEachChild(node, visit);
  }
  function readAt(node: TS.Identifier): string[] | undefined {
    const use = node.parent;
    if (ts.isPropertyAccessExpression(use)) return [use.name.text];
    if (ts.isVariableDeclaration(use)) return namesIn(use.name);
    if (!ts.isCallOrNewExpression(use)) return undefined;
    const next = checker.getResolvedSignature(use)?.parameters[use.arguments!.indexOf(node)];
    const declaration = next?.valueDeclaration;
    if (!declaration) return undefined;
    // A function whose body does not tell can use no more than its own type lists.
    const listed = checker.getTypeOfSymbol(next).getProperties().map(({ name }) => name);
    const isListed = listed.length > 0 && !(declaration as TS.ParameterDeclaration).dotDotDotToken;
    return membersRead(checker, declaration, [...callers, parent]) ??
      (isListed ? listed : undefined);
  }
  visit(parent);
  return reads.length > 0 && reads.every((names) => names !== undefined) ? reads.flat() : undefined;
}

function namesIn(pattern: TS.BindingName): string[] | undefined {
  if (!ts.isObjectBindingPattern(pattern)) return undefined;
  const names = pattern.elements.map((x) => x.propertyName ?? x.name as TS.Identifier);
  const isOpen = pattern.elements.some((x) => x.dotDotDotToken) ||
    names.some(ts.isComputedPropertyName);
  return isOpen ? undefined : names.map(nameOfMember);
}
