// From the type of a parameter to the entry that a manifest has for it.
import { attempt, Inexpressible } from "../problem.ts";
import { quote } from "../quote.ts";
import { aliasAt, elementNode } from "../read/aliases.ts";
import { propertyIn } from "../read/calls.ts";
import { ts } from "../read/compiler.ts";
import { type Qualifier, qualifierOfName } from "../read/decorators.ts";
import type { Classes } from "../read/implementations.ts";
import type { Origins } from "../read/origins.ts";
import type { Project } from "../read/program.ts";
import type { Registration } from "../read/registrations.ts";
import { hasSymbolKey, isUnresolved, type Spelling, unresolved } from "../read/spelling.ts";
import {
  classOf,
  includesUndefined,
  isConcreteClass,
  substitute,
  targetOf,
  type Typed,
  withoutUndefined,
} from "../read/typed.ts";
import { excuseUntyped } from "../read/unresolved.ts";
import { membersRead } from "../read/usage.ts";
import type { Key, Keys } from "./keys.ts";

/** All that is known about the sources. */
export interface Context extends Project {
  origins: Origins;
  keys: Keys;
  classes: Classes;
  registrations: Registration[];
  /** The project's own `new` calls, by class. */
  calls: Map<unknown, TS.NewExpression[]>;
}

/** A parameter, or a property of an options object. */
export interface Slot {
  /** The parameter's name, then those of the properties that lead here. */
  path: string[];
  typed: Typed;
  isOptional: boolean;
  declaration: TS.Node & { type?: TS.TypeNode; initializer?: TS.Expression };
  qualifier?: Qualifier;
  /** What the project's own `new` calls pass for it. */
  passed: TS.Expression[];
  /** Its type by way of its constructor, for when the type itself cannot be named. */
  address?: Spelling;
  /** It is a property of the class, and no part of its constructor. */
  isProperty?: boolean;
}

/** A key that fills a slot. */
export interface Use {
  form: "key" | "optional" | "all";
  key: Key;
  slot: Slot;
  /** Why the slot's type is no key, where one might expect it to be. */
  hindrance?: string;
}

/** A manifest's entry. `none` leaves the slot `undefined`, so that its default applies. */
export type Dependency = Use | Props | { form: "none"; slot: Slot };

/** An object of dependencies. */
export interface Props {
  form: "props";
  members: Map<string, Dependency>;
  /** The optional properties that get nothing. */
  omitted: Slot[];
  /** It lacks properties that its type requires, and that the constructor does not use. */
  isPartial: boolean;
}

/** Hears of each slot that cannot be filled. */
export type Complain = (slot: Slot, error: Inexpressible) => void;

/** Works out what `owner` gets for a slot. */
export function dependencyOf(cx: Context, owner: Key, slot: Slot, complain: Complain): Dependency {
  const result = attemptFor(cx, slot, () => describe(cx, owner, slot, complain));
  if (!(result instanceof Inexpressible)) return result;
  const isWanted = !slot.isOptional || isQualified(slot.qualifier);
  const isOwn = cx.owns(slot.declaration.getSourceFile());
  const key = isWanted && isOwn && !result.unknown ? ownToken(cx, owner, slot) : result;
  if (key instanceof Inexpressible) {
    complain(slot, key);
    return { form: "none", slot };
  }
  return { form: slot.isOptional ? "optional" : "key", key, slot, hindrance: result.message };
}

/** Whether decorators say that a provider fills the slot, whatever its type or default. */
export function isQualified(qualifier: Qualifier | undefined): boolean {
  return qualifier !== undefined && (qualifier.isInjection || qualifier.id !== "");
}

/** A token for the slot alone, typed as the slot is, or else by its address. */
function ownToken(cx: Context, owner: Key, slot: Slot): Key | Inexpressible {
  const { path, typed, address } = slot;
  const direct = attemptFor(cx, slot, () => cx.keys.ofValue(owner, path, typed));
  if (!(direct instanceof Inexpressible) || direct.unknown || !address) return direct;
  return attempt(() => cx.keys.ofValue(owner, path, typed, address));
}

function attemptFor<T>(cx: Context, { declaration }: Slot, work: () => T): T | Inexpressible {
  const result = attempt(work);
  return result instanceof Inexpressible ? excuseUntyped(cx, declaration, result) : result;
}

/** The keys in a dependency, with those of an options object. */
export function usesIn(dependency: Dependency): Use[] {
  if (dependency.form === "props") return [...dependency.members.values()].flatMap(usesIn);
  return dependency.form === "none" ? [] : [dependency];
}

/** The slots in a dependency that get nothing. */
export function omittedIn(dependency: Dependency): Slot[] {
  if (dependency.form !== "props") return dependency.form === "none" ? [dependency.slot] : [];
  return [...dependency.omitted, ...[...dependency.members.values()].flatMap(omittedIn)];
}

/** An object with a property for each slot that gets something. */
export function propsOf(dependencies: Dependency[], slots: Slot[], isPartial = false): Props {
  const named = dependencies.map((x, index) => [slots[index]!.path.at(-1)!, x] as const);
  return {
    form: "props",
    members: new Map(named.filter(([, { form }]) => form !== "none")),
    omitted: slots.filter((_, index) => dependencies[index]!.form === "none"),
    isPartial,
  };
}

function describe(cx: Context, owner: Key, slot: Slot, complain: Complain): Dependency {
  const { checker } = cx;
  const none: Dependency = { form: "none", slot };
  const { type: node, initializer } = slot.declaration;
  const whole = substitute(slot.typed);
  const typed = presentPart(cx, slot);
  const alias = aliasAt(checker, node, whole.type);
  // Anything but an empty default holds values that `props` or `all` would throw away.
  const hasDefault = initializer !== undefined && !/^[[{]\s*[\]}]$/.test(initializer.getText());
  const isProvided = isQualified(slot.qualifier);
  const keepsDefault = hasDefault && !isProvided;

  const members = isProvided ? undefined : optionsOf(cx, slot, typed, alias);
  if (members) {
    if (slot.isOptional && (keepsDefault || members.some((x) => !x.isOptional))) return none;
    // An inline type was written for this constructor, so all of it is meant.
    const read = (alias ?? nameOf(typed.type)) && membersRead(checker, slot.declaration);
    const used = members.filter(({ path }) => read?.includes(path.at(-1)!) ?? true);
    const isPartial = members.some((member) => !member.isOptional && !used.includes(member));
    // Then the type lists a whole container, and a member's name is its token.
    const slots = used
      .map((x) => isPartial ? { ...x, qualifier: qualifierOfName(x.path.at(-1)!) } : x);
    const props = propsOf(slots.map((x) => dependencyOf(cx, owner, x, complain)), slots, isPartial);
    return slot.isOptional && props.members.size === 0 ? none : props;
  }

  if (!alias && checker.isArrayType(typed.type)) {
    const [type] = checker.getTypeArguments(typed.type as TS.TypeReference);
    const element = substitute({ type: type!, scope: typed.scope });
    const isOpen = element.type.flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown) &&
      !isUnresolved(checker, element.type);
    const key = !isOpen && keyOf(cx, element, aliasAt(checker, elementNode(node), element.type));
    if (key) return keepsDefault ? none : { form: "all", key, slot };
  }

  const key = keyOf(cx, typed, alias);
  if (!key) {
    if (slot.isOptional && !isProvided) return none;
    const form = slot.isOptional ? "optional" : "key";
    return { form, key: cx.keys.ofValue(owner, slot.path, whole), slot };
  }
  if (!slot.isOptional && !includesUndefined(whole.type)) return { form: "key", key, slot };
  // A package knows better than we do what to use when it is given no collaborator.
  const isPackages = !cx.owns(slot.declaration.getSourceFile()) && isConcreteClass(typed.type);
  return slot.isOptional && isPackages ? none : { form: "optional", key, slot };
}

/** The key of a type that has a name of the user's or a package's. Other types are plain values. */
function keyOf(cx: Context, typed: Typed, alias: TS.Symbol | undefined): Key | undefined {
  const { type } = typed;
  if (isUnresolved(cx.checker, type)) throw unresolved(cx.checker.typeToString(type));
  if (alias && !cx.origins.isGlobal(alias)) {
    // A private shorthand for a class or an interface is no reason to give up on that.
    if (cx.origins.find(alias) || !isNamed(cx, type)) return cx.keys.ofAlias(alias, typed);
  }
  if (isNamed(cx, type)) return cx.keys.ofType(typed);
  if (type.flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown)) {
    throw new Inexpressible(
      `its type is ${cx.checker.typeToString(type)}`,
      "Declare the type that it takes.",
    );
  }
  const members = type.isUnion() ? type.types.map((type) => substitute({ ...typed, type })) : [];
  if (members.some(({ type }) => isNamed(cx, type))) {
    throw new Inexpressible(
      `its type is the union ${cx.checker.typeToString(type)}`,
      "Name the union with an exported type alias, which gets a token, or take one of its members.",
    );
  }
  return undefined;
}

function nameOf(type: TS.Type): TS.Symbol | undefined {
  return targetOf(type)?.symbol ?? type.aliasSymbol;
}

function isNamed(cx: Context, type: TS.Type): boolean {
  const symbol = nameOf(type);
  const isEnum = (type.flags & ts.TypeFlags.EnumLike) !== 0;
  return symbol !== undefined && !isEnum && !cx.origins.isGlobal(symbol);
}

/**
 * The properties of a slot that is an options object: data alone, which no class implements. With
 * an exported name, or within another, it must also hold a service, as plain settings are best
 * supplied in one piece.
 */
function optionsOf(cx: Context, slot: Slot, typed: Typed, alias?: TS.Symbol): Slot[] | undefined {
  const { checker } = cx;
  const { type, scope } = typed;
  if (!isData(checker, type) || cx.classes.implementing(typed).length > 0) return undefined;

  const { address } = slot;
  const mayBeMissing = slot.isOptional || includesUndefined(substitute(slot.typed).type);
  const object = address && mayBeMissing ? ["NonNullable<", ...address, ">"] : address;
  const members = type.getProperties().map((property): Slot => ({
    path: [...slot.path, property.name],
    typed: { type: checker.getTypeOfSymbol(property), scope },
    isOptional: (property.flags & ts.SymbolFlags.Optional) !== 0,
    declaration: property.declarations?.[0] ?? slot.declaration.parent,
    passed: slot.passed.flatMap((node) => propertyIn(checker, node, property.name)),
    address: object && [...object, `[${quote(property.name)}]`],
  }));
  const name = alias ?? nameOf(type);
  const holdsService = () =>
    members.some((x) => isService(cx, x.typed) || (!name && optionsOf(cx, x, presentPart(cx, x))));
  if (!name) {
    if (slot.path.length >= 8 || type.isIntersection()) return undefined;
    return slot.path.length === 1 || holdsService() ? members : undefined;
  }

  // Only a parameter is taken apart. A named type within one may well contain itself.
  const isOwn = members.some(({ declaration }) => cx.owns(declaration.getSourceFile()));
  if (slot.path.length > 1 || !isOwn) return undefined;
  return holdsService() || !cx.origins.find(name) ? members : undefined;
}

/** The type of a slot, without `undefined`. */
export function presentPart({ checker }: Context, slot: Slot): Typed {
  const whole = substitute(slot.typed);
  return substitute({ ...whole, type: withoutUndefined(checker, whole.type) });
}

/** Whether a type has properties and nothing else: no method, call or index. */
function isData(checker: TS.TypeChecker, type: TS.Type): boolean {
  const parts = type.isIntersection() ? type.types : [type];
  if (parts.some((part) => !(part.flags & ts.TypeFlags.Object) || classOf(part))) return false;
  const properties = type.getProperties();
  const isMethod = (node: TS.Node) => ts.isMethodSignature(node) || ts.isMethodDeclaration(node);
  return properties.length > 0 && !isCallable(type) &&
    checker.getIndexInfosOfType(type).length === 0 &&
    !properties.some((property) => hasSymbolKey(property) || property.declarations?.some(isMethod));
}

/** Whether a type is a class or a named type that does something, or an array of such. */
export function isService(cx: Context, given: Typed): boolean {
  const { checker } = cx;
  const { scope, type: whole } = substitute(given);
  let type = withoutUndefined(checker, whole);
  if (checker.isArrayType(type)) {
    type = substitute({ type: checker.getTypeArguments(type as TS.TypeReference)[0]!, scope }).type;
  }
  // It might be one, and taking the object apart gets it reported.
  if (isUnresolved(checker, type)) return true;
  if (!isNamed(cx, type) || !(type.flags & ts.TypeFlags.StructuredType) || type.isUnion()) {
    return false;
  }
  return classOf(type) !== undefined || cx.classes.implementing({ type, scope }).length > 0 ||
    type.getProperties().some((property) => isCallable(checker.getTypeOfSymbol(property)));
}

/** Whether a class comes from a package, of which only the declarations can be read. */
export function isFromPackage(cx: Context, node: TS.Node): boolean {
  const file = node.getSourceFile();
  return !cx.owns(file) && (file.isDeclarationFile || file.fileName.includes("/node_modules/"));
}

/** Whether a type can be called or constructed. */
export function isCallable(type: TS.Type): boolean {
  return type.getCallSignatures().length > 0 || type.getConstructSignatures().length > 0;
}
