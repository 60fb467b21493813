// The project's own `new X(...)` calls, and what their arguments are.
import { ts } from "./compiler.ts";
import { nameOfMember } from "./members.ts";
import type { Project } from "./program.ts";
import { classNamedBy } from "./tokens.ts";
import { targetOf } from "./typed.ts";

/** The calls in the user's files, by the class that they construct. */
export function findCalls({ checker, handwritten }: Project): Map<unknown, TS.NewExpression[]> {
  const calls = new Map<unknown, TS.NewExpression[]>();
  function visit(node: TS.Node): void {
    const made = ts.isNewExpression(node) && classMadeBy(checker, node);
    if (made) calls.set(made, [...calls.get(made) ?? [], node]);
    ts.forEachChild(node, visit);
  }
  handwritten.forEach(visit);
  return calls;
}

/** The class that an expression constructs, if it is a `new`. */
export function classMadeBy(checker: TS.TypeChecker, node: TS.Node): TS.InterfaceType | undefined {
  const type = ts.isNewExpression(node) && classNamedBy(checker, node.expression);
  return type ? targetOf(type) : undefined;
}

/** The first statement that goes on to set up what `const x = new X()` has constructed. */
export function setupAfter({ parent: variable }: TS.NewExpression): TS.Statement | undefined {
  if (!ts.isVariableDeclaration(variable)) return undefined;
  const statements = (variable.parent.parent.parent as Partial<TS.Block>).statements;
  const start = `${variable.name.getText()}.`;
  return statements?.find((node) =>
    ts.isExpressionStatement(node) && node.getText().replace(/^await\s+/, "").startsWith(start)
  );
}

/** What the calls pass at a position. A spread stands for every position from its own on. */
export function argumentsAt(calls: TS.NewExpression[], index: number): TS.Expression[] {
  return calls.flatMap((call) => {
    const given = call.arguments?.slice(0, index + 1) ?? [];
    return given.find(ts.isSpreadElement) ?? given[index] ?? [];
  }).filter((node) => node.getText() !== "undefined");
}

/** What an object gives for a property: its value, or the object itself if that cannot be seen. */
export function propertyIn(
  checker: TS.TypeChecker,
  node: TS.Expression,
  name: string,
): TS.Expression[] {
  const object = valueOf(checker, node);
  const written = ts.isObjectLiteralExpression(object) &&
    object.properties.find((property) => property.name && nameOfMember(property.name) === name);
  if (written && ts.isPropertyAssignment(written)) return [written.initializer];
  if (written && ts.isShorthandPropertyAssignment(written)) return [written.name];
  return checker.getTypeAtLocation(object).getNonNullableType().getProperty(name) ? [node] : [];
}

/** The expression that gives another its value, past casts and constants. */
export function valueOf(checker: TS.TypeChecker, start: TS.Expression): TS.Expression {
  const steps = new Set([start]);
  let last = start;
  for (last of steps) {
    const next = stepFrom(checker, last);
    if (next) steps.add(next);
  }
  return last;
}

function stepFrom(checker: TS.TypeChecker, node: TS.Expression): TS.Expression | undefined {
  const isWrapper = ts.isParenthesizedExpression(node) || ts.isAssertionExpression(node) ||
    ts.isNonNullExpression(node) || ts.isSatisfiesExpression(node);
  if (isWrapper) return node.expression;
  if (!ts.isIdentifier(node) && !ts.isPropertyAccessExpression(node)) return undefined;
  let symbol = ts.isShorthandPropertyAssignment(node.parent)
    ? checker.getShorthandAssignmentValueSymbol(node.parent)
    : checker.getSymbolAtLocation(node);
  if (symbol && symbol.flags & ts.SymbolFlags.Alias) symbol = checker.getAliasedSymbol(symbol);
  const declaration = symbol?.valueDeclaration;
  if (declaration && ts.isShorthandPropertyAssignment(declaration)) return declaration.name;
  if (declaration && ts.isPropertyAssignment(declaration)) return declaration.initializer;
  const isConstant = declaration && ts.isVariableDeclaration(declaration) &&
    ts.getCombinedNodeFlags(declaration) & (ts.NodeFlags.Const | ts.NodeFlags.Using);
  return isConstant ? declaration.initializer : undefined;
}

/** The function in which a node stands, or else its file. */
export function homeOf(node: TS.Node): TS.Node {
  return ts.findAncestor(node.parent, ts.isFunctionLike) ?? node.getSourceFile();
}
