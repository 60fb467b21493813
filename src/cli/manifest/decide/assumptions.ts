// Looks over the decided wiring for what compiles, and yet may not be what the project means.
import { ts } from "../read/compiler.ts";
import { hookOf, wishOf } from "../read/decorators.ts";
import {
  lineageOf,
  membersOf,
  nameOfMember,
  staticFactoryOf,
  unsetFields,
} from "../read/members.ts";
import { classOf, isConcreteClass } from "../read/typed.ts";
import { describeOrphan } from "./bindings.ts";
import { describeSlot } from "./constructors.ts";
import { type Context, type Dependency, isCallable, isService, usesIn } from "./dependencies.ts";
import type { Key } from "./keys.ts";
import { type Assumption, type Entry, soleConstructor, type Wiring } from "./model.ts";
import { namesItself } from "./qualifiers.ts";

/** A class that the wiring constructs. */
interface Construction extends Entry {
  list: Dependency[];
  lineage: TS.ClassLikeDeclaration[];
}

/** The assumptions that show only once every key is settled. */
export function findAssumptions(cx: Context, wiring: Wiring): Assumption[] {
  const constructions = [...wiring.entries.values()].flatMap((entry): Construction[] => {
    const list = soleConstructor(entry);
    return list ? [{ ...entry, list, lineage: lineageOf(cx.checker, entry.key.typed.type) }] : [];
  });
  return [
    ...constructions.flatMap((construction) => [
      ...builtEmpty(cx, construction),
      ...builtBlank(construction),
      ...hooks(cx, construction),
    ]),
    ...lifetimes(cx, constructions),
    ...parameters(cx, wiring, constructions),
    ...orphans(cx, wiring),
  ];
}

/** Whether a class comes from a package, of which only the declarations can be read. */
export function isFromPackage(cx: Context, node: TS.Node): boolean {
  const file = node.getSourceFile();
  return !cx.owns(file) && (file.isDeclarationFile || file.fileName.includes("/node_modules/"));
}

/** A constructor can compile without the setup that its class needs, above all a package's. */
function builtEmpty(cx: Context, { key, place, list, lineage }: Construction): Assumption[] {
  if (list.flatMap(usesIn).length > 0) return [];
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
function builtBlank({ key, lineage, injections = [] }: Construction): Assumption[] {
  const fields = unsetFields(lineage).filter((name) => !injections.some((x) => x.name === name));
  if (fields.length === 0) return [];
  return [{
    place: classOf(key.typed.type)!,
    what: `${key.name} is constructed, though nothing in it sets ${fields.join(", ")}.`,
    cure: { rule: "supply", key },
  }];
}

function hooks({ checker }: Context, { key, lineage }: Construction): Assumption[] {
  const found = new Map<string, Assumption>();
  for (const place of membersOf(lineage).filter(ts.isMethodDeclaration)) {
    const hook = hookOf(checker, place);
    const method = nameOfMember(place.name);
    if (!hook || found.has(method)) continue;
    const what = `Nothing calls ${method} of ${key.name}, as its former container did.`;
    const result = checker.getSignatureFromDeclaration(place)?.getReturnType();
    const isAsync = result?.getProperty("then") !== undefined;
    found.set(method, { place, what, cure: { rule: "hook", key, hook, method, isAsync } });
  }
  return [...found.values()];
}

function lifetimes({ checker }: Context, constructions: Construction[]): Assumption[] {
  const assumptions: Assumption[] = [];
  const unstated: { key: Key; place: TS.Node; text: string }[] = [];
  for (const { key, lineage } of constructions) {
    const decorated = lineage.find((node) => ts.getDecorators(node)?.length);
    const wish = decorated && wishOf(checker, decorated);
    if (!wish) continue;
    const { node: place, text, kind } = wish;
    if (kind === "unstated") {
      unstated.push({ key, place, text });
    } else if (kind === "factory") {
      const what = `${key.name} is constructed, though ${text} names a factory.`;
      assumptions.push({ place, what, cure: { rule: "supply", key } });
    } else {
      const what = `${key.name} is a singleton, though ${text} asks for another lifetime.`;
      assumptions.push({ place, what, cure: { rule: "lifetime", key, lifetime: kind } });
    }
  }

  // Nearly every class of such a project has it, so they share one line.
  const [first] = unstated;
  if (!first) return assumptions;
  return [...assumptions, {
    place: first.place,
    what: `${first.text} makes a transient unless its binding says otherwise. Here these are ` +
      `singletons: ${unstated.map(({ key }) => key.name).sort().join(", ")}.`,
    cure: { rule: "lifetime", key: first.key, lifetime: "transient" },
  }];
}

/** Parameters that get what their type says, though a decorator or the type suggests otherwise. */
function parameters(cx: Context, wiring: Wiring, constructions: Construction[]): Assumption[] {
  const found = new Map<unknown, Assumption>();
  for (const { key: owner, list } of constructions) {
    for (const { form, key, slot } of list.flatMap(usesIn)) {
      const item = form === "all" ? wiring.lists.get(key)! : wiring.entries.get(key)!;
      if (item.gap) continue;
      const { qualifier, declaration: place } = slot;
      const cure = { rule: form === "all" ? "add" : "supply", key } as const;
      const assume = (id: unknown, what: string) => {
        if (found.has(id)) return;
        found.set(id, { place, what: `${describeSlot(owner, slot)} ${what}.`, cure });
      };

      if ("members" in item) {
        const isData = item.members.length === 0 && !slot.isOptional &&
          !isService(cx, key.typed) && !isCallable(key.typed.type);
        if (isData) assume(item, `gets an empty list of ${key.name}, which looks like data`);
        else if (qualifier) {
          assume(item, `gets every implementation of ${key.name}, whatever ${qualifier.text} held`);
        }
      } else if (qualifier && !qualifier.isStandard) {
        const { name } = item.target ?? key;
        assume(slot, `gets the one ${name}, whatever ${qualifier.text} would supply`);
      } else if (qualifier && !namesItself(qualifier, key) && isConcreteClass(key.typed.type)) {
        assume(item, `gets ${key.name} from its constructor, whatever ${qualifier.text} held`);
      }
    }
  }
  return [...found.values()];
}

/** Classes that might be implementations, if only their heritage could be resolved. */
function orphans(cx: Context, { entries, lists }: Wiring): Assumption[] {
  if (lists.size === 0 && ![...entries.values()].some(({ target }) => target)) return [];
  return cx.classes.orphans.map((orphan) => ({
    place: orphan.clause,
    what: `${cx.origins.nameOf(orphan.heir.symbol)} may implement more than can be seen, as ` +
      describeOrphan(cx, orphan),
    cure: "Correct the import, or install its package.",
  }));
}
