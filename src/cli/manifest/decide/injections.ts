// The properties that another container sets after it has constructed a class.
import { ts } from "../read/compiler.ts";
import { qualifierOf } from "../read/decorators.ts";
import { lineageOf, membersOf, nameOfMember } from "../read/members.ts";
import { hasModifier, scopeWithin } from "../read/typed.ts";
import { type Context, dependencyOf, type Slot } from "./dependencies.ts";
import type { Key } from "./keys.ts";
import type { Injection } from "./model.ts";

/** The injected properties and setters of a class, own and inherited. */
export function injectionsOf(cx: Context, key: Key): Injection[] {
  const { checker } = cx;
  const members = membersOf(lineageOf(checker, key.typed.type));
  const injections = new Map<string, Injection>();
  for (const member of members) {
    if (!ts.isPropertyDeclaration(member) && !ts.isSetAccessor(member)) continue;
    const qualifier = qualifierOf(checker, member);
    const name = nameOfMember(member.name);
    if (!qualifier || injections.has(name)) continue;

    const property = key.typed.type.getProperty(name);
    const type = property ? checker.getTypeOfSymbol(property) : checker.getTypeAtLocation(member);
    const isField = ts.isPropertyDeclaration(member);
    // Other decorators mostly describe the fields of a record, as those of an ORM do.
    const mayInject = qualifier.id !== "" && isField && !member.initializer &&
      (members.some(ts.isMethodDeclaration) || (type.flags & ts.TypeFlags.Object) !== 0);
    if (!qualifier.isInjection && !mayInject) continue;

    const slot: Slot = {
      path: [name],
      typed: { type, scope: scopeWithin(checker, key.typed) },
      isOptional: isField && member.questionToken !== undefined,
      declaration: isField ? member : member.parameters[0] ?? member,
      qualifier,
      isProperty: true,
    };
    const closed = ts.ModifierFlags.NonPublicAccessibilityModifier | ts.ModifierFlags.Readonly;
    injections.set(name, {
      name,
      place: member,
      decorators: qualifier.text,
      // The user writes this rule, and can fill in what has no key.
      dependency: dependencyOf(cx, key, slot, () => {}),
      isWritable: !hasModifier(member, closed),
    });
  }
  return [...injections.values()];
}
