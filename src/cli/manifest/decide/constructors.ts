import { Inexpressible, type Problem } from "../problem.ts";
import { argumentsAt, valueOf } from "../read/calls.ts";
import { ts } from "../read/compiler.ts";
import {
  isInjectCall,
  type Qualifier,
  qualifierOf,
  qualifierOfLookup,
} from "../read/decorators.ts";
import { baseOf } from "../read/members.ts";
import { unresolved } from "../read/spelling.ts";
import { classOf, hasModifier, scopeWithin, targetOf, type TypeScope } from "../read/typed.ts";
import { causeOfUnresolved, excuseUntyped, explainUnresolved } from "../read/unresolved.ts";
import {
  type Complain,
  type Context,
  type Dependency,
  dependencyOf,
  omittedIn,
  type Slot,
} from "./dependencies.ts";
import type { Key } from "./keys.ts";

/** A problem with a constructor. */
export interface Obstacle extends Problem {
  /**
   * `omits` an optional parameter, `blocks` the class, which is then left to a rule, or `stops` the
   * command, since nothing is known of a type in the user's own file.
   */
  effect: "omits" | "blocks" | "stops";
  /** It is in the user's own file, where it can be cured. */
  isOwn: boolean;
  isUnresolved: boolean;
}

/** The dependencies of each public constructor of a class, own or inherited, and what they omit. */
export function constructorsOf(
  cx: Context,
  key: Key,
): { lists: Dependency[][]; omitted: Slot[]; obstacles: Obstacle[] } {
  const obstacles: Obstacle[] = [];
  function add(place: TS.Node, subject: string, error: Inexpressible, isOptional: boolean): void {
    const { message, cure, unknown } = error;
    const isUnresolved = unknown === "unresolved";
    const isOwn = cx.owns(place.getSourceFile());
    const stops = isOwn && (isUnresolved || (unknown !== undefined && !isOptional));
    const effect = stops ? "stops" : isOptional ? "omits" : "blocks";
    const what =
      `${subject} ${effect === "omits" ? "is left out" : "cannot be wired"}: ${message}.` +
      (stops && isUnresolved ? ` ${explainUnresolved(cx, place)}` : "");
    const cause = stops && isUnresolved ? causeOfUnresolved(cx, place, message) : undefined;
    obstacles.push({ place, what, cure, cause, effect, isOwn, isUnresolved });
  }
  const complain: Complain = (slot, error) =>
    add(slot.declaration, describeSlot(key, slot), error, slot.isOptional);

  const signatures = cx.checker.getTypeOfSymbol(targetOf(key.typed.type)!.symbol)
    .getConstructSignatures();
  const base = signatures[0]?.declaration ? undefined : unknownBase(cx, key.typed.type);
  if (base) add(base, key.name, whyUnknown(cx, base), false);

  const scope = scopeWithin(cx.checker, key.typed);
  const hidden = ts.ModifierFlags.NonPublicAccessibilityModifier;
  const calls = cx.calls.get(targetOf(key.typed.type)) ?? [];
  const lists: Dependency[][] = [];
  const omitted: Slot[] = [];
  for (const signature of signatures) {
    if (signature.declaration && hasModifier(signature.declaration, hidden)) continue;
    const list = signature.parameters
      .flatMap((parameter) => slotsOf(cx, parameter, scope, complain))
      .map((slot, index) => {
        const passed = argumentsAt(calls, index);
        return { ...slot, passed, qualifier: slot.qualifier ?? lookedUp(cx, passed) };
      })
      // `ConstructorParameters` sees only the last overload.
      .map((slot, index) => signature === signatures.at(-1) ? addressed(key, slot, index) : slot)
      .map((slot) => dependencyOf(cx, key, slot, complain));
    omitted.push(...list.flatMap(omittedIn));
    while (list.at(-1)?.form === "none") list.pop();
    if (!lists.some((other) => areEqual(other, list))) lists.push(list);
  }
  return { lists, omitted, obstacles };
}

/** `new A(container.get(TOKEN))` says what `@inject(TOKEN)` does, if every call agrees. */
function lookedUp(cx: Context, passed: TS.Expression[]): Qualifier | undefined {
  const [first, ...others] = passed.map((x) =>
    qualifierOfLookup(cx.checker, valueOf(cx.checker, x))
  );
  const isToken = cx.registrations.some(({ token }) => token === first?.id);
  return isToken && others.every((other) => other?.id === first!.id) ? first : undefined;
}

/** Names a slot in a message. */
export function describeSlot(owner: Key, { path, isProperty }: Slot): string {
  return `${isProperty ? "Property" : "Parameter"} "${path.join(".")}" of ${owner.name}`;
}

function addressed(owner: Key, slot: Slot, index: number): Slot {
  return { ...slot, address: ["ConstructorParameters<typeof ", ...owner.spelling, `>[${index}]`] };
}

/** One slot for a parameter, or as many as a rest parameter is known to stand for. */
function slotsOf(cx: Context, parameter: TS.Symbol, scope: TypeScope, complain: Complain): Slot[] {
  const { checker } = cx;
  const declaration = parameter.valueDeclaration as TS.ParameterDeclaration;
  const type = checker.getTypeOfSymbol(parameter);
  const slot: Slot = {
    path: [ts.isIdentifier(declaration.name) ? parameter.name : "options"],
    typed: { type, scope },
    // A default of `inject(...)` works only within the former container.
    isOptional: declaration.initializer
      ? !isInjectCall(checker, declaration.initializer)
      : checker.isOptionalParameter(declaration),
    declaration,
    qualifier: qualifierOf(checker, declaration),
    passed: [],
  };
  if (!declaration.dotDotDotToken) return [slot];

  const tuple = checker.isTupleType(type) ? type as TS.TupleTypeReference : undefined;
  if (!tuple || tuple.target.combinedFlags & ts.ElementFlags.Variable) {
    const error = new Inexpressible("a list cannot be spread", "Take an array in its place.");
    complain({ ...slot, isOptional: checker.isArrayType(type) }, error);
    return [];
  }
  return checker.getTypeArguments(tuple).map((type, index) => {
    const label = tuple.target.labeledElementDeclarations?.[index];
    return {
      path: [label && ts.isIdentifier(label.name) ? label.name.text : `${slot.path}${index + 1}`],
      typed: { type, scope },
      isOptional: index >= tuple.target.minLength,
      declaration: label ?? declaration,
      qualifier: label && qualifierOf(checker, label),
      passed: [],
    };
  });
}

/** The compiler takes a class whose base it cannot find for one with no parameters. */
function unknownBase(cx: Context, type: TS.Type): TS.Expression | undefined {
  const seen = new Set([type]);
  for (const current of seen) {
    const node = classOf(current);
    const base = node && baseOf(node);
    if (!base) continue;
    const value = cx.checker.getTypeAtLocation(base.expression);
    if (value.flags & ts.TypeFlags.Any) return base.expression;
    seen.add(cx.checker.getTypeAtLocation(base));
  }
  return undefined;
}

function whyUnknown(cx: Context, base: TS.Expression): Inexpressible {
  const name = `the base class ${base.getText()}`;
  return cx.checker.getTypeAtLocation(base) === cx.checker.getAnyType()
    ? new Inexpressible(`${name} has the type any`, "Give the class a constructor of its own.")
    : excuseUntyped(cx, base, unresolved(name));
}

function areEqual(first: Dependency[], second: Dependency[]): boolean {
  return first.length === second.length && first.every((a, index) => {
    const b = second[index]!;
    if (a.form === "props" && b.form === "props") {
      return String([...a.members.keys()]) === String([...b.members.keys()]) &&
        areEqual([...a.members.values()], [...b.members.values()]);
    }
    return a.form === b.form && ("key" in a && a.key) === ("key" in b && b.key);
  });
}
