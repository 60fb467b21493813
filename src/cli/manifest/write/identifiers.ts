// The identifiers of the generated file: its tokens, and what it imports.
import type { Key } from "../decide/keys.ts";
import type { Wiring } from "../decide/model.ts";
import { assignNames, isIdentifier, type Nameable } from "../names.ts";
import { compare } from "../paths.ts";
import { quote } from "../quote.ts";
import { type Origins, wordsOfPath } from "../read/origins.ts";
import { identify, type Spelling, symbolsIn } from "../read/spelling.ts";

/** One name that is imported. */
export interface Import extends Nameable {
  specifier: string;
  exported: string;
  isValue: boolean;
  needsRequire?: boolean;
}

/** The globals that the spelling of a type or a transform may use. */
const GLOBALS = ["Record", "ConstructorParameters", "NonNullable", "Object"];

/** Names everything once, so that the code and the report agree. */
export class Identifiers {
  /** Sorted by name. */
  readonly tokens: Map<Key, string>;
  readonly imports: Map<Import, string>;
  #origins: Origins;
  #importOf = new Map<TS.Symbol, Import>();

  /** With `plainGlobals`, the names are for the plain form: it has no tokens, and uses those. */
  constructor(origins: Origins, { entries, lists }: Wiring, plainGlobals?: string[]) {
    this.#origins = origins;
    const keys = [...new Set([...entries.keys(), ...lists.keys()])]
      .map((key) => ({ key, order: `${key.name} ${key.hints} ${identify(key.spelling)}` }))
      .sort((a, b) => compare(a.order, b.order)).map(({ key }) => key);

    // Tokens choose first, as users import them.
    const taken = new Set(plainGlobals);
    const hasToken = ({ kind }: Key) => kind !== "class" && !plainGlobals;
    const tokens = assignNames(keys.filter(hasToken), taken);
    this.tokens = new Map([...tokens].sort(([, a], [, b]) => compare(a, b)));
    const tokenNames = new Set(tokens.values());
    for (const name of GLOBALS) taken.add(name);

    const imports = new Map<string, Import>();
    for (const key of keys) {
      const isBuilt = (key.kind === "class" && !plainGlobals) ||
        entries.get(key)?.constructors?.length === 1;
      for (const symbol of symbolsIn(key.spelling)) {
        const { specifier, needsRequire, path: [exported = "", member] } = origins.find(symbol)!;
        if (specifier === undefined) {
          taken.add(exported);
          continue;
        }
        const id = JSON.stringify([specifier, exported]);
        const hints = wordsOfPath(specifier);
        const outer = exported !== "default" && isIdentifier(exported) ? exported : hints.at(-1);
        const name = member === undefined ? origins.nameOf(symbol) : outer ?? "";
        const entry = imports.get(id) ??
          { specifier, exported, name, hints, isValue: false, needsRequire };
        entry.isValue ||= isBuilt && symbol === key.spelling[0];
        imports.set(id, entry);
        this.#importOf.set(symbol, entry);
      }
    }
    for (const entry of imports.values()) {
      if (!entry.isValue && tokenNames.has(entry.name)) entry.name += "Type";
    }
    this.imports = assignNames([...imports.values()], taken);
  }

  /** A key as the generated file writes it. */
  key(key: Key): string {
    return this.tokens.get(key) ?? this.type(key.spelling);
  }

  /** A type as the generated file writes it. */
  type(spelling: Spelling): string {
    return spelling.map((part) => {
      if (typeof part === "string") return part;
      const [head, ...members] = this.#origins.find(part)!.path;
      const local = this.imports.get(this.#importOf.get(part)!) ?? head;
      return local + members.map((x) => isIdentifier(x) ? `.${x}` : `[${quote(x)}]`).join("");
    }).join("");
  }

  /** A type as the user's own files would write it. */
  plainType(spelling: Spelling): string {
    return spelling.map((part) => typeof part === "string" ? part : this.#origins.nameOf(part))
      .join("");
  }

  /** A key as the user's own module would write it. */
  plainKey(key: Key): string {
    return this.tokens.get(key) ?? key.name;
  }
}
