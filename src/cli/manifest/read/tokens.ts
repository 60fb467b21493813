// The expressions that other containers use as tokens, in decorators, lists and registrations.
import { posix } from "node:path";
import { ts } from "./compiler.ts";
import { declarationOf } from "./origins.ts";
import { identify } from "./spelling.ts";
import { exportedName } from "./unresolved.ts";

/** These put off naming a class that is not yet defined. */
const DEFERRING = /^(forwardRef|delay|LazyServiceIdentifi?er)$/;

/** Makes `A` of `forwardRef(() => A)`, of `() => A` and of `A as any`. */
export function undefer(checker: TS.TypeChecker, node: TS.Expression): TS.Expression {
  if (ts.isArrowFunction(node) && !ts.isBlock(node.body)) return undefer(checker, node.body);
  if (ts.isParenthesizedExpression(node) || ts.isAssertionExpression(node)) {
    return undefer(checker, node.expression);
  }
  const isDeferred = ts.isCallOrNewExpression(node) && node.arguments?.length === 1 &&
    DEFERRING.test(exportedName(checker, node.expression) ?? "");
  return isDeferred ? undefer(checker, node.arguments![0]!) : node;
}

/** The path that an expression such as `__filename` depends on: its text alone does not say. */
export function placeMeantBy(node: TS.Expression): string | undefined {
  const { fileName } = node.getSourceFile();
  const text = node.getText();
  if (/^(__dirname|import\.meta\.dirname)$/.test(text)) return posix.dirname(fileName);
  return /^(__filename|module|import\.meta(\.(url|filename))?)$/.test(text) ? fileName : undefined;
}

/** An argument by its value where the compiler knows that, and else by what declares it. */
export function identifyToken(checker: TS.TypeChecker, node: TS.Expression): string {
  const place = placeMeantBy(node);
  if (place) return `${node.getText()} in ${place}`;
  if (ts.isCallExpression(node)) {
    const [callee, ...args] = [node.expression, ...node.arguments].map((x) =>
      identifyToken(checker, x)
    );
    return `${callee}(${args})`;
  }
  const type = checker.getTypeAtLocation(node);
  if (type.isStringLiteral() || type.isNumberLiteral()) return JSON.stringify(type.value);

  let symbol = checker.getSymbolAtLocation(node);
  if (symbol && symbol.flags & ts.SymbolFlags.Alias) symbol = checker.getAliasedSymbol(symbol);
  const declaration = symbol && declarationOf(symbol);
  if (!symbol || !declaration) return identifyByParts(checker, node);
  // Two objects of one interface share the declarations of their properties.
  const isShared = ts.isPropertyAccessExpression(node) && ts.isPropertySignature(declaration);
  const owner = isShared ? identifyToken(checker, node.expression) : "";
  return owner + identify([symbol]);
}

/** Equal text can mean two things, as `{ scope: NAME }` does in two files with a `NAME` each. */
function identifyByParts(checker: TS.TypeChecker, node: TS.Node): string {
  if (node.getChildCount() === 0) return node.getText();
  if (ts.isShorthandPropertyAssignment(node)) {
    const value = checker.getShorthandAssignmentValueSymbol(node);
    return node.getText() + (value && declarationOf(value) ? identify([value]) : "");
  }
  return node.getChildren().map((child) => {
    const isName = (node as TS.NamedDeclaration).name === child;
    return ts.isExpression(child) && !isName
      ? identifyToken(checker, child)
      : identifyByParts(checker, child);
  }).join(" ");
}

/** The tokens that a class lists for its parameters in a static `inject`, as typed-inject has it. */
export function listedTokens(checker: TS.TypeChecker, type: TS.InterfaceType): TS.Expression[] {
  const node = checker.getTypeOfSymbol(type.symbol).getProperty("inject")?.valueDeclaration;
  const value = node && ts.isPropertyDeclaration(node) && node.initializer;
  const list = value && undefer(checker, value);
  if (list && ts.isCallExpression(list)) return [...list.arguments];
  return list && ts.isArrayLiteralExpression(list) ? [...list.elements] : [];
}

/** The instance type of the class that an expression stands for, if it is one. */
export function classNamedBy(checker: TS.TypeChecker, node: TS.Expression): TS.Type | undefined {
  const type = checker.getTypeAtLocation(node);
  const { symbol } = type;
  const isClass = symbol && symbol.flags & ts.SymbolFlags.Class &&
    type === checker.getTypeOfSymbol(symbol);
  return isClass ? checker.getDeclaredTypeOfSymbol(symbol) : undefined;
}
