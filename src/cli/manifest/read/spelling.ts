// Writes a type as source text. The compiler's own printer does not say what has to be imported.
import { isIdentifier } from "../names.ts";
import { compare } from "../paths.ts";
import { Inexpressible } from "../problem.ts";
import { quote } from "../quote.ts";
import { ts } from "./compiler.ts";
import { declarationOf } from "./origins.ts";
import { scopeWithin, substitute, targetOf, type Typed, withoutUndefined } from "./typed.ts";

/** A type's text, with a symbol wherever a declaration is named. */
export type Spelling = (string | TS.Symbol)[];

const { TypeFlags, SymbolFlags } = ts;
const MAX_DEPTH = 8;
const KEYWORDS = TypeFlags.Any | TypeFlags.Unknown | TypeFlags.Never | TypeFlags.Void |
  TypeFlags.Undefined | TypeFlags.Null | TypeFlags.String | TypeFlags.Number | TypeFlags.BigInt |
  TypeFlags.Boolean | TypeFlags.ESSymbol | TypeFlags.NonPrimitive;
const LITERALS = TypeFlags.NumberLiteral | TypeFlags.BigIntLiteral | TypeFlags.BooleanLiteral;

/** What binds less tightly than `[]`, `&` and `|`. */
const LOOSE = new Set<unknown>([") => ", " | ", " & ", "readonly "]);

/** Text that is equal for two spellings exactly when they name the same type. */
export function identify(spelling: Spelling): string {
  return spelling.map((part) => {
    if (typeof part === "string") return part;
    const declaration = declarationOf(part)!;
    return `{${declaration.getSourceFile().fileName}:${declaration.pos}}`;
  }).join("");
}

/** The declarations that a spelling names. */
export function symbolsIn(spelling: Spelling): TS.Symbol[] {
  return spelling.filter((part) => typeof part !== "string");
}

/** Whether the compiler failed to find a type, which it then treats as an `any` of its own. */
export function isUnresolved(checker: TS.TypeChecker, type: TS.Type): boolean {
  return (type.flags & TypeFlags.Any) !== 0 && type !== checker.getAnyType();
}

/** The error for a name that leads nowhere. In a union the compiler keeps only `any` of it. */
export function unresolved(name: string): Inexpressible {
  return new Inexpressible(
    `${name === "any" ? "its type" : name} cannot be resolved`,
    "Correct the import, install or build its package, or name the right config with --project.",
    "unresolved",
  );
}

/** Spells a type, or throws if it cannot be written outside its own file. */
export function spell(checker: TS.TypeChecker, typed: Typed, depth = 0): Spelling {
  const { type, scope } = substitute(typed);
  const inner = (type: TS.Type) => spell(checker, { type, scope }, depth + 1);
  const operand = (type: TS.Type) => {
    const spelling = inner(type);
    const isLoose = spelling.some((part) => LOOSE.has(part));
    return isLoose ? ["(", ...spelling, ")"] : spelling;
  };
  const tooComplex = (why = `${checker.typeToString(type)} cannot be written outside its file`) =>
    new Inexpressible(why, "Give the parameter an exported type alias, which gets a token.");

  if (depth > MAX_DEPTH) throw tooComplex("its type nests too deeply");
  if (isUnresolved(checker, type)) throw unresolved(checker.typeToString(type));
  if (type.flags & TypeFlags.TypeParameter) {
    throw new Inexpressible(
      `nothing says what the type parameter ${type.symbol.name} stands for`,
      "Give it a default, or start from a subclass that fixes it.",
    );
  }
  if (type.flags & TypeFlags.EnumLike) {
    const member = type.symbol.valueDeclaration;
    if (!member || !ts.isEnumMember(member)) return [type.symbol];
    if (!isIdentifier(type.symbol.name)) throw tooComplex();
    return [checker.getSymbolAtLocation(member.parent.name)!, `.${type.symbol.name}`];
  }
  if (type.isStringLiteral()) {
    if (!type.value.includes("\ufffd")) return [quote(type.value)];
    throw new Inexpressible(
      `${quote(type.value)} is not valid UTF-8`,
      "Save its file as UTF-8.",
      "misread",
    );
  }
  if (type.flags & TypeFlags.TemplateLiteral) {
    const { texts, types } = type as TS.TemplateLiteralType;
    const [head, ...tails] = texts.map((text) => quote(text).slice(1, -1).replace(/[`$]/g, "\\$&"));
    return [`\`${head}`, ...types.flatMap((x, i) => ["${", ...inner(x), `}${tails[i]}`]), "`"];
  }
  if (type.flags & (KEYWORDS | LITERALS)) return [checker.typeToString(type)];

  if (checker.isArrayType(type)) {
    const [element] = checker.getTypeArguments(type as TS.TypeReference);
    return [...type.symbol.name === "Array" ? [] : ["readonly "], ...operand(element!), "[]"];
  }
  // An instance is spelt without its alias, so that every way to write it has one identity.
  const target = targetOf(type);
  if (target) {
    const within = scopeWithin(checker, { type, scope });
    const given = [...target.localTypeParameters ?? []];
    while (given.length > 0 && hasDefaultValue(checker, given.at(-1)!, within)) given.pop();
    const types = given.map((type) => spell(checker, { type, scope: within }, depth + 1));
    return withArguments(target.symbol, types);
  }
  if (type.aliasSymbol) {
    return withArguments(type.aliasSymbol, type.aliasTypeArguments?.map(inner) ?? []);
  }

  if (type.isIntersection()) return join(type.types.map(operand), " & ");
  if (type.isUnion()) {
    const others = type.types.filter(({ flags }) => !(flags & TypeFlags.BooleanLiteral));
    const isBoolean = type.types.length - others.length === 2;
    // The compiler's order depends on what it happened to see first.
    const members = isBoolean ? [["boolean"], ...others.map(operand)] : type.types.map(operand);
    return join(members.sort((a, b) => compare(identify(a), identify(b))), " | ");
  }
  if (checker.isTupleType(type)) {
    const { target } = type as TS.TupleTypeReference;
    if (target.combinedFlags & ~ts.ElementFlags.Required) throw tooComplex();
    const elements = checker.getTypeArguments(type as TS.TypeReference).map(inner);
    return [...target.readonly ? ["readonly "] : [], "[", ...join(elements, ", "), "]"];
  }
  if (type.symbol?.flags & (SymbolFlags.Class | SymbolFlags.Function | SymbolFlags.Enum)) {
    const declaration = declarationOf(type.symbol)!;
    if (!ts.isExpression(declaration)) return ["typeof ", type.symbol];
  }
  const spelling = type.flags & TypeFlags.Object && spellShape(checker, type, inner);
  if (!spelling) throw tooComplex();
  return spelling;
}

/** Spells a plain function or a plain object. */
function spellShape(
  checker: TS.TypeChecker,
  type: TS.Type,
  inner: (type: TS.Type) => Spelling,
): Spelling | undefined {
  const member = (name: string, type: TS.Type, isOptional: unknown) => [
    `${name}${isOptional ? "?" : ""}: `,
    ...inner(type),
  ];
  const properties = type.getProperties();
  const [call, ...overloads] = type.getCallSignatures();
  if (overloads.length > 0 || type.getConstructSignatures().length > 0) return undefined;
  if (checker.getIndexInfosOfType(type).length > 0) return undefined;

  if (call) {
    const isPlain = !call.typeParameters && !checker.getTypePredicateOfSignature(call);
    if (!isPlain || properties.length > 0) return undefined;
    const parameters = call.parameters.map((symbol) => {
      const node = symbol.valueDeclaration as TS.ParameterDeclaration | undefined;
      const name = `${node?.dotDotDotToken ? "..." : ""}${symbol.name}`;
      return member(
        name,
        checker.getTypeOfSymbol(symbol),
        node && checker.isOptionalParameter(node),
      );
    });
    return ["(", ...join(parameters, ", "), ") => ", ...inner(call.getReturnType())];
  }
  if (properties.some(hasSymbolKey)) return undefined;
  if (properties.length === 0) return ["Record<never, never>"];
  const members = properties.map((symbol) => {
    const name = isIdentifier(symbol.name) ? symbol.name : quote(symbol.name);
    const isOptional = symbol.flags & SymbolFlags.Optional;
    const type = checker.getTypeOfSymbol(symbol);
    // With `exactOptionalPropertyTypes`, saying `undefined` would make it another type.
    return member(name, isOptional ? withoutUndefined(checker, type) : type, isOptional);
  });
  return ["{ ", ...join(members, "; "), " }"];
}

/** Whether a property is keyed by a symbol, as `[Symbol.iterator]` is. */
export function hasSymbolKey(property: TS.Symbol): boolean {
  return String(property.escapedName).startsWith("__@");
}

function hasDefaultValue(checker: TS.TypeChecker, type: TS.Type, scope: Typed["scope"]): boolean {
  const fallback = checker.getDefaultFromTypeParameter(type);
  return fallback !== undefined &&
    substitute({ type: fallback, scope }).type === substitute({ type, scope }).type;
}

function withArguments(symbol: TS.Symbol, types: Spelling[]): Spelling {
  return types.length > 0 ? [symbol, "<", ...join(types, ", "), ">"] : [symbol];
}

function join(spellings: Spelling[], separator: string): Spelling {
  return spellings.flatMap((spelling, index) => index > 0 ? [separator, ...spelling] : spelling);
}
