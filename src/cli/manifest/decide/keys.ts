import { type Nameable, toPascalCase } from "../names.ts";
import type { Qualifier } from "../read/decorators.ts";
import type { Origins } from "../read/origins.ts";
import { identify, spell, type Spelling, symbolsIn } from "../read/spelling.ts";
import { classOf, targetOf, type Typed } from "../read/typed.ts";

/** A key of the container. Equal keys are one object. */
export interface Key extends Nameable {
  /** A class itself, the token of a named type, or the token of one parameter. */
  kind: "class" | "type" | "value";
  typed: Typed;
  spelling: Spelling;
  /** The token is for a type alias, which has a key apart from the type that it names. */
  isAlias: boolean;
  /** The token is for one of several ways in which decorators ask for its type. */
  qualifier?: Qualifier;
}

const WORDS = new Map([["<", "Of"], [", ", "And"], [" | ", "Or"], ["[]", "Array"]]);

/** Makes the keys. Each method throws if the generated file could not name the type. */
export class Keys {
  #checker: TS.TypeChecker;
  #origins: Origins;
  #keys = new Map<string, Key>();

  constructor(checker: TS.TypeChecker, origins: Origins) {
    this.#checker = checker;
    this.#origins = origins;
  }

  /** The key of a named type. One class cannot be the key of both `Cache<A>` and `Cache<B>`. */
  ofType(typed: Typed): Key {
    const spelling = spell(this.#checker, typed);
    const isClass = classOf(typed.type) && spelling.length === 1;
    return isClass ? this.ofClass(typed) : this.#token(typed, spelling, false);
  }

  /** The class itself, whatever its type arguments. */
  ofClass(typed: Typed): Key {
    const { symbol } = targetOf(typed.type)!;
    this.#origins.require(symbol, "value");
    const spelling = [symbol];
    const key: Key = {
      kind: "class",
      typed,
      spelling,
      isAlias: false,
      ...this.#describe(spelling),
    };
    return this.#intern(identify(spelling), key);
  }

  ofAlias(alias: TS.Symbol, typed: Typed): Key {
    return this.#token(typed, [alias], true);
  }

  /** The token of one parameter. `path` is its name, then those of the properties within it. */
  ofValue(
    owner: Key,
    path: string[],
    typed: Typed,
    spelling: Spelling = spell(this.#checker, typed),
  ): Key {
    this.#requireTypes(spelling);
    const [parameter, ...properties] = path;
    const id = JSON.stringify([identify(owner.spelling), path, identify(spelling)]);
    return this.#intern(id, {
      kind: "value",
      typed,
      spelling,
      isAlias: false,
      name: toPascalCase(owner.name, ...properties.length > 0 ? properties : path),
      hints: [this.#describe(spelling).name, parameter!, ...owner.hints],
    });
  }

  /** Calls the `Db` behind `@Inject("PRIMARY")` `PrimaryDb`. */
  ofQualified(key: Key, id: string, qualifier: Qualifier): Key {
    const words = wordsOf(qualifier);
    // `I` and `Interface` are what some projects add to the names of their interfaces.
    const typeName = key.name.replace(/^I(?=\p{Lu}+\p{Ll})|(?<=.)Interface$/gu, "");
    const saysType = words.toLowerCase().includes(typeName.toLowerCase());
    const name = saysType ? words : toPascalCase(words, typeName);
    return this.#intern(JSON.stringify([identify(key.spelling), id]), {
      ...key,
      kind: "type",
      qualifier,
      name: name === key.name ? `${name}Token` : name,
      hints: [...key.hints, ...qualifier.hints],
    });
  }

  /** Calls the value that several parameters get from `@Inject("MAX_DAYS")` `MaxDays`. */
  ofShared(value: Key, qualifier: Qualifier): Key {
    const id = JSON.stringify(["shared", identify(value.spelling), qualifier.id]);
    return this.#intern(id, { ...value, name: wordsOf(qualifier), hints: [value.name] });
  }

  #token(typed: Typed, spelling: Spelling, isAlias: boolean): Key {
    this.#requireTypes(spelling);
    const key: Key = { kind: "type", typed, spelling, isAlias, ...this.#describe(spelling) };
    return this.#intern(identify(spelling), key);
  }

  #requireTypes(spelling: Spelling): void {
    for (const symbol of symbolsIn(spelling)) this.#origins.require(symbol, "type");
  }

  /** Calls `Store<string, User[]>` `StoreOfStringAndUserArray`. */
  #describe(spelling: Spelling): Nameable {
    const words = spelling.map((part) =>
      typeof part === "string" ? WORDS.get(part) ?? part : this.#origins.nameOf(part)
    );
    return {
      name: symbolsIn(spelling).length === spelling.length ? words[0]! : toPascalCase(...words),
      hints: symbolsIn(spelling).flatMap((symbol) => this.#origins.hintsOf(symbol)),
    };
  }

  #intern(id: string, key: Key): Key {
    if (!this.#keys.has(id)) this.#keys.set(id, key);
    return this.#keys.get(id)!;
  }
}

function wordsOf({ words }: Qualifier): string {
  return words.length > 0 ? toPascalCase(...words) : "Other";
}
