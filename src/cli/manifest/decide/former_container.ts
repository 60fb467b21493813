// Where the wiring may depart from what the container that a project comes from did.
import { compare } from "../paths.ts";
import { locate } from "../problem.ts";
import { ts } from "../read/compiler.ts";
import { hookOf, type Wish, wishOf } from "../read/decorators.ts";
import { membersOf, nameOfMember } from "../read/members.ts";
import type { Registration } from "../read/registrations.ts";
import { identify } from "../read/spelling.ts";
import { identifyToken, listedTokens } from "../read/tokens.ts";
import { classOf, isConcreteClass, targetOf } from "../read/typed.ts";
import { describeSlot } from "./constructors.ts";
import { type Context, isFromPackage, type Use, usesIn } from "./dependencies.ts";
import type { Key } from "./keys.ts";
import type { Assumption, Construction, Entry, List, Remedy, Wiring } from "./model.ts";
import { namesItself } from "./qualifiers.ts";

/** The token that a class lists for one of its parameters. */
interface Listing {
  owner: Key;
  token: string;
  text: string;
}

/** The assumptions that decorators and registrations call for, beyond the `earlier` ones. */
export function departures(
  cx: Context,
  wiring: Wiring,
  constructions: Construction[],
  earlier: Assumption[],
): Assumption[] {
  // A key needs naming once, unless each parameter has a decorator that supplies it in its own way.
  const named = new Set<Entry | List | undefined>(
    earlier.flatMap(({ cure }) => typeof cure === "object" ? [itemOf(wiring, cure)] : []),
  );
  const listed = new Map(constructions.flatMap((owner) => listingsOf(cx, owner)));
  const parameters: Assumption[] = [];
  for (const owner of constructions) {
    const injected = owner.injections?.map(({ dependency }) => dependency) ?? [];
    for (const use of [...owner.list, ...injected].flatMap(usesIn)) {
      const { form, key, slot } = use;
      const cure = { rule: form === "all" ? "add" : "supply", key } as const;
      if (named.has(itemOf(wiring, cure)) && slot.qualifier?.isStandard !== false) continue;
      const doubt = form === "all"
        ? doubtOnList(wiring, use, listed.get(use))
        : doubtOnKey(cx, wiring, owner, use, listed.get(use));
      if (!doubt) continue;
      named.add(itemOf(wiring, cure));
      const what = `${describeSlot(owner.key, slot)} ${doubt}.`;
      parameters.push({ place: slot.declaration, what, cure });
    }
  }
  const unnamed = [...wiring.entries.values()].filter((entry) => !named.has(entry));
  return [
    ...parameters,
    ...mergedListings(listed),
    ...unnamed.flatMap((entry) => registeredOtherwise(cx, entry)),
    ...constructions.flatMap((construction) => hooks(cx, construction)),
    ...lifetimes(cx, constructions),
  ];
}

function itemOf({ entries, lists }: Wiring, { rule, key }: Remedy): Entry | List | undefined {
  return rule === "add" ? lists.get(key) : entries.get(key);
}

function listingsOf({ checker }: Context, { key: owner, list }: Construction): [Use, Listing][] {
  return listedTokens(checker, targetOf(owner.typed.type)!).flatMap((node, index) => {
    const use = list[index];
    if (!use || !("key" in use)) return [];
    return [[use, { owner, token: identifyToken(checker, node), text: node.getText() }]];
  });
}

/** Unlike decorators, listed tokens do not split a key. */
function mergedListings(listed: Map<Use, Listing>): Assumption[] {
  const firsts = new Map<Key, Listing>();
  return [...listed].flatMap(([{ key, slot }, listing]) => {
    const first = firsts.get(key) ?? listing;
    firsts.set(key, first);
    if (first.token === listing.token) return [];
    return [{
      place: slot.declaration,
      what: `${describeSlot(listing.owner, slot)} gets the same ${key.name} for ${listing.text} ` +
        `as ${first.owner.name} does for ${first.text}.`,
      cure: "Give one of them an exported type alias, which gets a token.",
    }];
  });
}

function doubtOnList({ lists }: Wiring, { key, slot }: Use, listing?: Listing): string | undefined {
  const qualifier = slot.qualifier ?? listing;
  if (!qualifier || lists.get(key)!.gap) return undefined;
  return `gets every implementation of ${key.name} in the order of their paths, ` +
    `whatever ${qualifier.text} held`;
}

function doubtOnKey(
  cx: Context,
  wiring: Wiring,
  owner: Construction,
  use: Use,
  listing?: Listing,
): string | undefined {
  const { key, slot: { qualifier } } = use;
  const { gap, target = key } = wiring.entries.get(key)!;
  if (gap) return undefined;
  if (qualifier && !qualifier.isStandard) {
    return `gets the one ${target.name}, whatever ${qualifier.text} would supply`;
  }

  const registrations = registrationsOf(cx, key, qualifier?.token ?? listing?.token);
  const other = registrations.find((registration) => !makes(registration, target));
  if (other) return `gets ${target.name} from its constructor, though ${describe(other)}`;
  if (registrations.length > 0 || !isConcreteClass(key.typed.type)) return undefined;
  if (qualifier && !namesItself(qualifier, key)) {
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
  const other = registrationsOf(cx, key).find((registration) => !makes(registration, target));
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

function describe({ node, how, made }: Registration): string {
  return `${locate(node)} supplies ${made ? made.symbol.name : `it with ${how}`}`;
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
    found.set(method, { place, what, cure: { rule: "hook", key, hook, method, isAsync } });
  }
  return [...found.values()];
}

function lifetimes(
  { checker, registrations }: Context,
  constructions: Construction[],
): Assumption[] {
  const assumptions: Assumption[] = [];
  const unstated: Key[] = [];
  let sample: Wish | undefined;
  for (const { key, lineage } of constructions) {
    const decorated = lineage.find(isDecorated);
    // The containers that know `@injectable()` treat a class with no decorator in the same way.
    if (!decorated && !lineage[0]!.getSourceFile().isDeclarationFile) unstated.push(key);
    const wish = decorated && wishOf(checker, decorated);
    if (!wish) continue;
    const { node: place, text, kind } = wish;
    if (kind === "unstated") {
      unstated.push(key);
      sample ??= wish;
    } else if (kind === "factory") {
      const what = `${key.name} is constructed, though ${text} names a factory.`;
      assumptions.push({ place, what, cure: { rule: "supply", key } });
    } else {
      const what = `${key.name} is a singleton, though ${text} asks for another lifetime.`;
      assumptions.push({ place, what, cure: { rule: "lifetime", key, lifetime: kind } });
    }
  }

  const doubtful = unstated.filter((key) => {
    const own = registrations.filter((registration) => makes(registration, key));
    return own.length === 0 || !own.every(({ isSingleton }) => isSingleton);
  }).sort((a, b) => compare(a.name, b.name));
  if (!sample || doubtful.length === 0) return assumptions;
  // That can be nearly every class of a project, so they share one line.
  return [...assumptions, {
    place: sample.node,
    what: `The containers that use ${sample.text} make transients unless told otherwise. ` +
      `Here these are singletons: ${doubtful.map(({ name }) => name).join(", ")}.`,
    cure: { rule: "lifetime", key: doubtful[0]!, lifetime: "transient" },
  }];
}
