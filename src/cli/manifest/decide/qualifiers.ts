// Where decorators ask for one type in several ways, each way gets a key of its own.
import { attempt, Inexpressible } from "../problem.ts";
import type { Qualifier } from "../read/decorators.ts";
import { isConcreteClass, substitute, targetOf, withoutUndefined } from "../read/typed.ts";
import type { Context, Dependency, Use } from "./dependencies.ts";
import type { Key } from "./keys.ts";

/** The ways in which each key is asked for, by their ids. The plain way has the empty id. */
type Ways = Map<Key, Map<string, Qualifier | undefined>>;

/** Learns the ways as a walk meets them. The next walk then knows them from its start. */
export class Qualifiers {
  #cx: Context;
  #singles: Ways = new Map();
  #lists: Ways = new Map();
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
  apply(dependency: Dependency): Dependency {
    if (dependency.form === "none") return dependency;
    if (dependency.form !== "props") return { ...dependency, key: this.#keyFor(dependency) };
    const members = [...dependency.members].map(([name, x]) => [name, this.apply(x)] as const);
    return { form: "props", members: new Map(members) };
  }

  /** The qualifier of those who ask for this very key, and not for a token made from it. */
  of(key: Key): Qualifier | undefined {
    const ways = this.#singles.get(key);
    return ways?.size === 1 ? [...ways.values()][0] : ways?.get("");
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

  #keyFor({ form, key, slot: { qualifier, declaration } }: Use): Key {
    if (!this.#cx.owns(declaration.getSourceFile())) return key;
    const id = !qualifier || namesItself(qualifier, key) ? "" : qualifier.id;
    const hasRivals = this.#learn(form === "all" ? this.#lists : this.#singles, key, id, qualifier);
    if (!qualifier || id === "") return key;

    const named = form === "all" ? undefined : this.classNamed(qualifier, key);
    const canBeBound = key.kind !== "value" && !isConcreteClass(key.typed.type);
    if (named && (hasRivals || !canBeBound)) return named;
    return hasRivals ? this.#cx.keys.ofQualified(key, id, qualifier) : key;
  }

  /** Returns whether the key is asked for in other ways too. */
  #learn(all: Ways, key: Key, id: string, qualifier: Qualifier | undefined): boolean {
    const ways = all.get(key) ?? new Map();
    all.set(key, ways);
    if (!ways.has(id) || (qualifier && !ways.get(id))) {
      ways.set(id, qualifier);
      this.#hasLearnt ||= qualifier !== undefined || ways.size > 1;
    }
    return ways.size > 1;
  }
}

/** Whether a qualifier says no more than the type, as `@Inject(Clock) clock: Clock` does. */
export function namesItself({ id, named }: Qualifier, key: Key): boolean {
  return id === "" || (named !== undefined && targetOf(named) === targetOf(key.typed.type));
}
