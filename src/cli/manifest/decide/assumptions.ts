// Looks over the decided wiring for what compiles, and yet may not be what the project means.
import { ts } from "../read/compiler.ts";
import { lineageOf, staticFactoryOf, unsetFields } from "../read/members.ts";
import { classOf } from "../read/typed.ts";
import { causeOfUnresolved } from "../read/unresolved.ts";
import { describeOrphan } from "./bindings.ts";
import { describeSlot } from "./constructors.ts";
import { type Context, isCallable, isFromPackage, isService, usesIn } from "./dependencies.ts";
import { disagreements } from "./evidence.ts";
import { departures } from "./former_container.ts";
import type { Key } from "./keys.ts";
import { type Assumption, type Construction, soleConstructor, type Wiring } from "./model.ts";
import { givesNothing } from "./needs.ts";
import { skippedImplementations } from "./skipped.ts";

/** The assumptions that show only once every key is settled. */
export function findAssumptions(cx: Context, wiring: Wiring): Assumption[] {
  const constructions = [...wiring.entries.values()].flatMap((entry): Construction[] => {
    const list = soleConstructor(entry);
    return list ? [{ ...entry, list, lineage: lineageOf(cx.checker, entry.key.typed.type) }] : [];
  });
  const evident = disagreements(cx, wiring, constructions);
  const guessed = [
    ...constructions.flatMap((construction) => builtEmpty(cx, wiring, construction)),
    ...constructions.flatMap(builtBlank),
    ...emptyLists(cx, wiring, constructions),
    ...departures(cx, wiring, constructions),
    ...orphans(cx, wiring),
    ...skippedImplementations(cx, wiring),
  ];
  // One rule needs one reason, and what the project is seen to do is the best.
  const remedies = new Map<Key, string[]>();
  return [...evident, ...guessed].filter((assumption) => {
    const { cure } = assumption;
    if (typeof cure === "string" || cure.rule === "hook") return true;
    const earlier = remedies.get(cure.key) ?? [];
    remedies.set(cure.key, [...earlier, cure.rule]);
    return !earlier.includes(cure.rule) || evident.includes(assumption) || assumption.isForOneSlot;
  });
}

/** A constructor can compile without the setup that its class needs, above all a package's. */
function builtEmpty(cx: Context, wiring: Wiring, construction: Construction): Assumption[] {
  const { key, place, list, lineage } = construction;
  if (!list.flatMap(usesIn).every((use) => givesNothing(wiring, use))) return [];
  const assume = (doubt: string): Assumption[] => [{
    place,
    what: `${key.name} is constructed with no arguments, though ${doubt}.`,
    cure: { rule: "supply", key },
  }];
  if (isFromPackage(cx, lineage[0]!)) return assume("it comes from a package");

  const maker = lineage
    .find((node) => isFromPackage(cx, node) || node.members.some(ts.isConstructorDeclaration));
  // Bases such as EventEmitter are made to be extended as they are.
  const isNodes = maker?.getSourceFile().fileName.includes("/@types/node/");
  if (maker && isFromPackage(cx, maker) && !isNodes) {
    return assume(`its constructor comes from a package's ${maker.name?.text ?? "class"}`);
  }
  const factory = staticFactoryOf(cx.checker, key.typed.type);
  return factory ? assume(`its static method ${factory} makes one too`) : [];
}

/** A class whose fields somebody else must fill is data, and not a service. */
function builtBlank({ key, lineage, injected }: Construction): Assumption[] {
  const fields = unsetFields(lineage).filter((name) => !injected?.members.has(name));
  if (fields.length === 0) return [];
  return [{
    place: classOf(key.typed.type)!,
    what: `${key.name} is constructed, though nothing in it sets ${fields.join(", ")}.`,
    cure: { rule: "supply", key },
  }];
}

/** A required list of plain records is data for the user to supply, and no place for plug-ins. */
function emptyLists(cx: Context, wiring: Wiring, constructions: Construction[]): Assumption[] {
  return constructions.flatMap(({ key: owner, list }) =>
    list.flatMap(usesIn).flatMap((use): Assumption[] => {
      const { form, key, slot } = use;
      if (form !== "all" || slot.isOptional || !givesNothing(wiring, use)) return [];
      if (isService(cx, key.typed) || isCallable(key.typed.type)) return [];
      return [{
        place: slot.declaration,
        what: `${
          describeSlot(owner, slot)
        } gets an empty list of ${key.name}, which looks like data.`,
        cure: { rule: "add", key },
      }];
    })
  );
}

/** Classes that might be implementations, if only their heritage could be resolved. */
function orphans(cx: Context, { entries, lists }: Wiring): Assumption[] {
  if (lists.size === 0 && ![...entries.values()].some(({ target }) => target)) return [];
  return cx.classes.orphans.map((orphan) => ({
    place: orphan.clause,
    what: `${cx.origins.nameOf(orphan.heir.symbol)} may implement more than can be seen, as ` +
      describeOrphan(cx, orphan),
    cure: "Correct the import, or install or build its package.",
    cause: causeOfUnresolved(cx, orphan.clause, orphan.clause.expression.getText()),
  }));
}
