// The properties that another container fills, outside the constructor's parameters.
import { ts } from "../read/compiler.ts";
import { isInjectCall, qualifierOf } from "../read/decorators.ts";
import { lineageOf, membersOf, nameOfMember } from "../read/members.ts";
import { scopeWithin } from "../read/typed.ts";
import { describeSlot } from "./constructors.ts";
import { type Context, dependencyOf, type Props, propsOf, type Slot } from "./dependencies.ts";
import type { Key } from "./keys.ts";
import type { Assumption } from "./model.ts";

/** The injected properties and setters of a class, own and inherited, and those that stay unset. */
export function injectionsOf(cx: Context, key: Key): { props: Props; unset: Assumption[] } {
  const { checker } = cx;
  const slots = new Map<string, Slot>();
  const unset: Assumption[] = [];
  const complain = (slot: Slot, { message, cure }: { message: string; cure: string }) =>
    unset.push({
      place: slot.declaration,
      what: `${describeSlot(key, slot)} is not set: ${message}.`,
      cure,
    });

  for (const member of membersOf(lineageOf(checker, key.typed.type))) {
    for (const call of injectCalls(checker, member)) {
      const holder = member.name ? `Property "${nameOfMember(member.name)}"` : "The constructor";
      unset.push({
        place: call,
        what:
          `${holder} of ${key.name} calls ${call.getText()}, which only its former container answers.`,
        cure: "Make it a parameter of the constructor, and generate again.",
      });
    }

    if (!ts.isPropertyDeclaration(member) && !ts.isSetAccessor(member)) continue;
    const qualifier = qualifierOf(checker, member);
    const name = nameOfMember(member.name);
    // Other decorators mostly describe the fields of a record, as those of an ORM do.
    if (!qualifier?.isInjection || slots.has(name)) continue;

    const property = key.typed.type.getProperty(name);
    const type = property ? checker.getTypeOfSymbol(property) : checker.getTypeAtLocation(member);
    const isField = ts.isPropertyDeclaration(member);
    const slot: Slot = {
      path: [name],
      typed: { type, scope: scopeWithin(checker, key.typed) },
      isOptional: !!qualifier.isOptional || (isField && member.questionToken !== undefined),
      declaration: isField ? member : member.parameters[0] ?? member,
      qualifier,
      passed: [],
      isProperty: true,
    };
    if (property) slots.set(name, slot);
    else complain(slot, { message: "only its class can name it", cure: "Give it a plain name." });
  }
  const injected = [...slots.values()];
  return {
    props: propsOf(injected.map((x) => dependencyOf(cx, key, x, complain)), injected),
    unset,
  };
}

/** The calls of `inject` that constructing the class makes. */
function injectCalls(checker: TS.TypeChecker, member: TS.ClassElement): TS.Node[] {
  const calls: TS.Node[] = [];
  function visit(node: TS.Node | undefined): void {
    if (!node || ts.isFunctionLike(node)) return;
    if (isInjectCall(checker, node)) calls.push(node);
    ts.forEachChild(node, visit);
  }
  if (ts.isPropertyDeclaration(member)) visit(member.initializer);
  if (ts.isConstructorDeclaration(member)) visit(member.body);
  return calls;
}
