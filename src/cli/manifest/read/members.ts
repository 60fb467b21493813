// What a class needs that its constructor does not ask for.
import { ts } from "./compiler.ts";
import { classOf, hasModifier } from "./typed.ts";

/** The `extends` clause of a class. */
export function baseOf(node: TS.ClassLikeDeclaration): TS.ExpressionWithTypeArguments | undefined {
  return node.heritageClauses?.find(({ token }) => token === ts.SyntaxKind.ExtendsKeyword)
    ?.types[0];
}

/** A class and the classes that it extends, nearest first, those of mixins included. */
export function lineageOf(checker: TS.TypeChecker, type: TS.Type): TS.ClassLikeDeclaration[] {
  const lineage = new Set<TS.ClassLikeDeclaration>();
  function visit(type: TS.Type): void {
    if (type.isIntersection()) return type.types.forEach(visit);
    const node = classOf(type);
    if (!node || lineage.has(node)) return;
    lineage.add(node);
    const base = baseOf(node);
    if (base) visit(checker.getTypeAtLocation(base));
  }
  visit(type);
  return [...lineage];
}

/** The members that the instances of these classes have, as far as there is source for them. */
export function membersOf(lineage: TS.ClassLikeDeclaration[]): TS.ClassElement[] {
  return lineage.filter((node) => !node.getSourceFile().isDeclarationFile)
    .flatMap((node) => [...node.members])
    .filter((member) => !hasModifier(member, ts.ModifierFlags.Static));
}

/**
 * The fields that nothing in the class sets, and that it cannot do without: the required ones, or
 * all of them if it has nothing else.
 */
export function unsetFields(lineage: TS.ClassLikeDeclaration[]): string[] {
  const members = membersOf(lineage);
  const fields = members.filter(ts.isPropertyDeclaration);
  const isRecord = fields.length === members.length;
  // `declare` mostly narrows a field of the base, or is a private brand.
  const isSetElsewhere = (field: TS.PropertyDeclaration) =>
    hasModifier(field, ts.ModifierFlags.Abstract) ||
    (hasModifier(field, ts.ModifierFlags.Ambient) &&
      (!!baseOf(field.parent) || hasModifier(field, ts.ModifierFlags.Private)));
  const unset = new Set(
    fields.filter((field) =>
      !field.initializer && !isSetElsewhere(field) &&
      (isRecord || !field.questionToken)
    ).map(({ name }) => nameOfMember(name)),
  );

  function visit(node: TS.Node): void {
    if (ts.isPropertyDeclaration(node) && node.initializer) unset.delete(nameOfMember(node.name));
    if (ts.isParameter(node) && node.modifiers) unset.delete(node.name.getText());
    if (ts.isPropertyAccessExpression(node) && isAssigned(node)) unset.delete(node.name.text);
    if (unset.size > 0) ts.forEachChild(node, visit);
  }
  if (unset.size > 0) members.forEach(visit);
  return [...unset];
}

/** The name of a static method that gives an instance of its class, if there is one. */
export function staticFactoryOf(checker: TS.TypeChecker, type: TS.Type): string | undefined {
  const node = classOf(type)!;
  const method = node.members.filter(ts.isMethodDeclaration).find((method) => {
    if (!hasModifier(method, ts.ModifierFlags.Static)) return false;
    const result = checker.getSignatureFromDeclaration(method)?.getReturnType();
    return result !== undefined && classOf(checker.getAwaitedType(result) ?? result) === node;
  });
  return method && nameOfMember(method.name);
}

/** A member's name, without the quotes that it may be written in. */
export function nameOfMember(name: TS.PropertyName): string {
  return ts.isComputedPropertyName(name) ? name.getText() : name.text;
}

/** Whether a node stands left of an assignment, alone or in a pattern. */
function isAssigned(node: TS.Node): boolean {
  const { parent } = node;
  if (ts.isBinaryExpression(parent)) {
    const { kind } = parent.operatorToken;
    return parent.left === node && kind >= ts.SyntaxKind.FirstAssignment &&
      kind <= ts.SyntaxKind.LastAssignment;
  }
  const isInPattern = ts.isArrayLiteralExpression(parent) || ts.isPropertyAssignment(parent) ||
    ts.isObjectLiteralExpression(parent);
  return isInPattern && isAssigned(parent);
}
