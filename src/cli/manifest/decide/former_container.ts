// Where the wiring may depart from what the container that a project comes from did.
import { compare } from "../paths.ts";
import { locate } from "../problem.ts";
import { homeOf } from "../read/calls.ts";
import { ts } from "../read/compiler.ts";
import { hookOf, type Qualifier, wishOf } from "../read/decorators.ts";
import { membersOf, nameOfMember } from "../read/members.ts";
import type { Registration } from "../read/registrations.ts";
import { identify } from "../read/spelling.ts";
import { identifyToken, listedTokens } from "../read/tokens.ts";
import { classOf, isConcreteClass, targetOf } from "../read/typed.ts";
import { describeSlot } from "./constructors.ts";
import { type Context, isFromPackage, type Use } from "./dependencies.ts";
import type { Key } from "./keys.ts";
import {
  type Assumption,
  type Construction,
  type Entry,
  type List,
  usesOf,
  type Wiring,
} from "./model.ts";
import { namesItself } from "./qualifiers.ts";

/** The option with which InversifyJS changes its default. */
const ALL_SINGLETONS = /\bdefaultScope:\s*\S*Singleton/;

/** A container whose wiring is in YAML or JSON, which the command does not read. */
const WIRED_IN_DATA_FILES = "node-dependency-injection";

/** The assumptions that decorators and registrations call for. */
export function departures(cx: Context, wiring: Wiring, all: Construction[]): Assumption[] {
  return [
    ...all.flatMap((owner) => usesOf(owner).flatMap((use) => doubtOnUse(cx, wiring, owner, use))),
    ...[...wiring.entries.values()].flatMap((entry) => registeredOtherwise(cx, entry)),
    ...all.flatMap((construction) => hooks(cx, construction)),
    ...lifetimes(cx, all),
  ];
}

function doubtOnUse(cx: Context, wiring: Wiring, owner: Construction, use: Use): Assumption[] {
  const { form, key, slot } = use;
  const listed = listedTokens(cx.checker, targetOf(owner.key.typed.type)!)[owner.list.indexOf(use)];
  const token = slot.qualifier?.token ?? (listed && identifyToken(cx.checker, listed));
  const doubt = form === "all"
    ? doubtOnList(cx, wiring.lists.get(key)!, token, slot.qualifier?.text ?? listed?.getText())
    : doubtOnKey(cx, wiring.entries.get(key)!, owner, slot.qualifier, token);
  if (!doubt) return [];
  return [{
    place: slot.declaration,
    what: `${describeSlot(owner.key, slot)} ${doubt}.`,
    cure: { rule: form === "all" ? "add" : "supply", key },
    isForOneSlot: slot.qualifier?.isStandard === false,
  }];
}

function doubtOnList(cx: Context, list: List, token?: string, text?: string): string | undefined {
  const { key, gap, members } = list;
  if (gap || members.length === 0) return undefined;
  const ours = `gets every implementation of ${key.name} in the order of their paths`;
  if (!text) {
    const isHidden = cx.imports.some(({ literal }) => literal.text === WIRED_IN_DATA_FILES);
    return isHidden ? `${ours}, whatever the YAML or JSON wiring listed` : undefined;
  }
  const theirs = cx.registrations.filter((registration) => registration.token === token);
  if (theirs.length === 0) return `${ours}, whatever ${text} held`;
  const agree = theirs.length === members.length &&
    members.every((member, index) => makes(theirs[index]!, member));
  const names = theirs.map(({ made, how }) => made?.symbol.name ?? `one with ${how}`);
  if (!agree) return `${ours}, though the sources register ${names.join(", ")}`;

  // A program chooses which of its modules to load, and in what order.
  const [first] = theirs;
  const apart = theirs.find(({ node }) => homeOf(node) !== homeOf(first!.node));
  return apart && `${ours}, though ${locate(first!.node)} and ${locate(apart.node)} ` +
      "register them in separate modules, which a program may not both load";
}

function doubtOnKey(
  cx: Context,
  { key, gap, target = key }: Entry,
  owner: Construction,
  qualifier?: Qualifier,
  token?: string,
): string | undefined {
  if (gap) return undefined;
  if (qualifier && !qualifier.isStandard) {
    return `gets the one ${target.name}, whatever ${qualifier.text} would supply`;
  }

  const registrations = registrationsOf(cx, key, token);
  const other = registrations.find((x) => x.extra || !makes(x, target));
  if (other) return `gets ${target.name} from its constructor, though ${describe(other)}`;
  if (registrations.length > 0 || !isConcreteClass(key.typed.type)) return undefined;
  if (qualifier?.isInjection && !namesItself(qualifier, key)) {
    return `gets ${key.name} from its constructor, whatever ${qualifier.text} held`;
  }
  // Such a package mostly brings a module that connects the instance, or fills it.
  if (owner.lineage.some(isDecorated) && isFromPackage(cx, classOf(key.typed.type)!)) {
    return `gets ${key.name} from its constructor, without any setup by its package`;
  }
  return undefined;
}

/** For the keys that no parameter asks for by their class: roots, and implementations. */
function registeredOtherwise(cx: Context, { key, gap, place, target = key }: Entry): Assumption[] {
  const other = registrationsOf(cx, key).find((registration) => !makes(registration, target)) ??
    cx.registrations.find((registration) => registration.extra && makes(registration, key));
  if (gap || !other) return [];
  const what = `${target.name} is constructed, though ${describe(other)}.`;
  return [{ place, what, cure: { rule: "supply", key } }];
}

/** Without a decorator that names a token, a class is its own. */
function registrationsOf({ registrations }: Context, key: Key, token?: string): Registration[] {
  const wanted = token ?? identify(key.spelling.slice(0, 1));
  return registrations.filter(({ token }) => token === wanted);
}

function makes({ made }: Registration, key: Key): boolean {
  return made !== undefined && targetOf(made) === targetOf(key.typed.type);
}

function describe({ node, how, extra, made }: Registration): string {
  const way = `it with ${how}${extra ? ` and ${extra}` : ""}`;
  return `${locate(node)} supplies ${made && !extra ? made.symbol.name : way}`;
}

function isDecorated(node: TS.ClassLikeDeclaration): boolean {
  return !!ts.getDecorators(node)?.length;
}

function hooks({ checker }: Context, { key, lineage }: Construction): Assumption[] {
  const found = new Map<string, Assumption>();
  for (const place of membersOf(lineage).filter(ts.isMethodDeclaration)) {
    const hook = hookOf(checker, place);
    const method = nameOfMember(place.name);
    if (!hook || found.has(method)) continue;
    const what = `Nothing calls ${method} of ${key.name}, as its former container may have.`;
    const result = checker.getSignatureFromDeclaration(place)?.getReturnType();
    const isAsync = result?.getProperty("then") !== undefined;
    found.set(method, { place, what, cure: { rule: "hook", key, hook, method: place, isAsync } });
  }
  return [...found.values()];
}

function lifetimes(cx: Context, constructions: Construction[]): Assumption[] {
  const { checker, registrations, calls, handwritten } = cx;
  const wishes = constructions.map(({ lineage }) => {
    const decorated = lineage.find(isDecorated);
    return decorated ? wishOf(checker, decorated) : undefined;
  });
  const sample = wishes.find((wish) => wish?.kind === "unstated");
  const assumptions: Assumption[] = [];
  const transients: { key: Key; place: TS.Node }[] = [];
  for (const [index, { key, lineage }] of constructions.entries()) {
    const wish = wishes[index];
    if (wish?.kind === "factory") {
      const what = `${key.name} is constructed, though ${wish.text} names a factory.`;
      assumptions.push({ place: wish.node, what, cure: { rule: "supply", key } });
    } else if (wish && wish.kind !== "unstated") {
      const what = `${key.name} is a singleton, though ${wish.text} asks for another lifetime.`;
      const cure = { rule: "lifetime", key, lifetime: wish.kind } as const;
      assumptions.push({ place: wish.node, what, cure });
    } else if (wish || !lineage.some(isDecorated)) {
      const own = registrations.filter((registration) => makes(registration, key));
      // The containers that know `@injectable()` construct a class that nothing registers too.
      const isImplicit = own.length === 0 && !calls.has(targetOf(key.typed.type)) &&
        !lineage[0]!.getSourceFile().isDeclarationFile;
      const place = isImplicit ? sample?.node : own.find((x) => x.isTransient)?.node;
      if (place) transients.push({ key, place });
    }
  }

  const [first] = transients.sort((a, b) => compare(a.key.name, b.key.name));
  if (!first || handwritten.some(({ text }) => ALL_SINGLETONS.test(text))) return assumptions;
  // That can be nearly every class of a project, so they share one line.
  return [...assumptions, {
    place: sample?.node ?? first.place,
    what: "The former container makes transients unless told otherwise. " +
      `Here these are singletons: ${transients.map(({ key }) => key.name).join(", ")}.`,
    cure: { rule: "lifetime", key: first.key, lifetime: "transient" },
  }];
}
