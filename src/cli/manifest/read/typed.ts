// The public API cannot substitute type arguments, so a type travels with a scope that does.
import { ts } from "./compiler.ts";

/** What the type parameters in a type stand for. */
export type TypeScope = ReadonlyMap<TS.Type, Typed>;

/** A type, in the scope where it was met. */
export interface Typed {
  type: TS.Type;
  scope: TypeScope;
}

/** Replaces a type parameter with what it stands for, if anything. */
export function substitute(typed: Typed): Typed {
  const argument = typed.scope.get(typed.type);
  return argument ? substitute(argument) : typed;
}

/** The class or interface that a type is an instance of. Arrays are, and tuples are not. */
export function targetOf(type: TS.Type): TS.InterfaceType | undefined {
  if (!(type.flags & ts.TypeFlags.Object)) return undefined;
  const isReference = (type as TS.ObjectType).objectFlags & ts.ObjectFlags.Reference;
  const target = isReference ? (type as TS.TypeReference).target : type;
  return target.isClassOrInterface() ? target : undefined;
}

/** The scope inside the class or interface that a type is an instance of, in declared order. */
export function scopeWithin(checker: TS.TypeChecker, { type, scope }: Typed): TypeScope {
  const parameters = targetOf(type)?.typeParameters ?? [];
  const types = parameters.length > 0 ? checker.getTypeArguments(type as TS.TypeReference) : [];
  return new Map(parameters.map((parameter, index) => [parameter, { type: types[index]!, scope }]));
}

/** The declaration of the class that a type is an instance of. */
export function classOf(type: TS.Type): TS.ClassLikeDeclaration | undefined {
  return targetOf(type)?.symbol.declarations?.find(ts.isClassLike);
}

/** Whether a declaration has any of the modifiers. */
export function hasModifier(declaration: TS.Declaration, flags: TS.ModifierFlags): boolean {
  return (ts.getCombinedModifierFlags(declaration) & flags) !== 0;
}

/** Whether a type is an instance of a class that is not abstract. */
export function isConcreteClass(type: TS.Type): boolean {
  const declaration = classOf(type);
  return declaration !== undefined && !hasModifier(declaration, ts.ModifierFlags.Abstract);
}

/** A type without `undefined`, where the compiler has such a type to give. */
export function withoutUndefined(checker: TS.TypeChecker, type: TS.Type): TS.Type {
  if (!includesUndefined(type)) return type;
  const rest = type.types.filter(({ flags }) => !(flags & ts.TypeFlags.Undefined));
  if (rest.length === 1) return rest[0]!;
  const hasNull = rest.some(({ flags }) => flags & ts.TypeFlags.Null);
  return hasNull ? type : checker.getNonNullableType(type);
}

/** Whether `undefined` is one of the members of a union. */
export function includesUndefined(type: TS.Type): type is TS.UnionType {
  return type.isUnion() && type.types.some(({ flags }) => flags & ts.TypeFlags.Undefined);
}
