// One token of the former container is one key: two tokens split a type, and one joins values.
import { attempt, Inexpressible } from "../problem.ts";
import type { Qualifier } from "../read/decorators.ts";
import { identify, spell } from "../read/spelling.ts";
import {
  classOf,
  includesUndefined,
  isConcreteClass,
  substitute,
  targetOf,
  withoutUndefined,
} from "../read/typed.ts";
import { type Context, type Dependency, presentPart, type Use } from "./dependencies.ts";
import type { Key } from "./keys.ts";

/** The ways in which a key is asked for, by their ids. The plain way has the empty id. */
type Ways = Map<string, Qualifier | undefined>;

/** Learns the ways as a walk meets them. The next walk then knows them from its start. */
export class Qualifiers {
  #cx: Context;
  #singles = new Map<Key, Ways>();
  #lists = new Map<Key, Ways>();
  /** The tokens of single parameters, by the qualifier's id and then by their type. */
  #values = new Map<string, Map<unknown, Set<Key>>>();
  #hasLearnt = false;

  constructor(cx: Context) {
    this.#cx = cx;
  }

  /** Whether anything was learnt since the last call that could change the wiring. */
  takeNews(): boolean {
    const hasLearnt = this.#hasLearnt;
    this.#hasLearnt = false;
    return hasLearnt;
  }

  /** The dependency, with the key that each qualifier in it calls for. */
  apply<T extends Dependency>(dependency: T): T {
    if (dependency.form === "none") return dependency;
    if (dependency.form !== "props") return { ...dependency, key: this.#keyFor(dependency) };
    const members = [...dependency.members].map(([name, x]) => [name, this.apply(x)] as const);
    return { ...dependency, members: new Map(members) };
  }

  /** The qualifier of those who ask for this very key, and not for a token made from it. */
  of(key: Key): Qualifier | undefined {
    const ways: Ways = this.#singles.get(key) ?? new Map();
    if (areRivals(key, ways)) return ways.get("");
    const [own] = [...ways].filter(([id]) => id !== "").map(([, qualifier]) => qualifier);
    // Where a plain use stands beside it, the class that it names is that one parameter's alone.
    return own && !(own.named && ways.size > 1) ? own : ways.get("");
  }

  /** The class that a qualifier names, if that is another than the key's and can stand for it. */
  classNamed(qualifier: Qualifier | undefined, key: Key): Key | undefined {
    const { checker, classes, keys } = this.#cx;
    const named = qualifier?.named && targetOf(qualifier.named);
    if (!named || namesItself(qualifier, key)) return undefined;
    const wanted = withoutUndefined(checker, substitute(key.typed).type);
    if (!checker.isTypeAssignableTo(named, wanted)) return undefined;
    const result = attempt(() => keys.ofType(classes.instanceOf(named)));
    return result instanceof Inexpressible ? undefined : result;
  }

  #keyFor(use: Use): Key {
    const { form, key, slot: { qualifier, declaration, passed } } = use;
    // A class that the project constructs by hand asks its container for nothing.
    if (!qualifier && passed.length > 0) return key;
    if (!qualifier && !this.#cx.owns(declaration.getSourceFile())) return key;
    const id = !qualifier || namesItself(qualifier, key) ? "" : qualifier.id;
    const ways = this.#learn(form === "all" ? this.#lists : this.#singles, key, id, qualifier);
    if (!qualifier || id === "") return key;

    const named = form === "all" ? undefined : this.classNamed(qualifier, key);
    const canBeBound = key.kind !== "value" && !isConcreteClass(key.typed.type);
    if (named && (ways.size > 1 || !canBeBound)) return named;
    if (key.kind === "value") return this.#share(use, qualifier);
    return areRivals(key, ways) ? this.#cx.keys.ofQualified(key, id, qualifier) : key;
  }

  #learn(all: Map<Key, Ways>, key: Key, id: string, qualifier: Qualifier | undefined): Ways {
    const ways: Ways = all.get(key) ?? new Map();
    all.set(key, ways);
    if (!ways.has(id) || (qualifier && !ways.get(id))) {
      ways.set(id, qualifier);
      this.#hasLearnt ||= qualifier !== undefined || ways.size > 1;
    }
    return ways;
  }

  /** The one key of all the values of this type that are behind one token. */
  #share({ key, slot }: Use, qualifier: Qualifier): Key {
    if (!qualifier.isInjection && !qualifier.isStandard) return key;
    const typed = presentPart(this.#cx, slot);
    const spelling = attempt(() => spell(this.#cx.checker, typed));
    const type = spelling instanceof Inexpressible ? typed.type : identify(spelling);
    const byType = this.#values.get(qualifier.id) ?? new Map<unknown, Set<Key>>();
    const twins = byType.get(type) ?? new Set();
    this.#values.set(qualifier.id, byType.set(type, twins));
    this.#hasLearnt ||= !twins.has(key);
    if (twins.add(key).size === 1) return key;
    const strictest = [...twins].find(({ typed }) => !includesUndefined(typed.type));
    return this.#cx.keys.ofShared(strictest ?? [...twins][0]!, qualifier);
  }
}

/** Whether each way needs a key. A class is a token itself, so its plain use is a way too. */
function areRivals(key: Key, ways: Ways): boolean {
  const [first, second] = [...ways].filter(([id]) => id !== "").map(([, qualifier]) => qualifier!);
  return second !== undefined ||
    (ways.has("") && !!first?.isInjection && classOf(key.typed.type) !== undefined);
}

/** Whether a qualifier says no more than the type, as `@Inject(Clock) clock: Clock` does. */
export function namesItself({ id, named }: Qualifier, key: Key): boolean {
  return id === "" || (named !== undefined && targetOf(named) === targetOf(key.typed.type));
}
