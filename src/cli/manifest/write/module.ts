// Writes the wiring as a module for the container.
import type { Dependency } from "../decide/dependencies.ts";
import type { Key } from "../decide/keys.ts";
import type { Entry, Wiring } from "../decide/model.ts";
import { compare } from "../paths.ts";
import { quote } from "../quote.ts";
import type { Identifiers } from "./identifiers.ts";
import { type Code, layOut, paragraphs, propertyKey, surround } from "./layout.ts";
import { header, importFrom, importStatements, rename } from "./preamble.ts";

/** Writes calls of the library's helpers, and remembers which ones must be imported. */
export class Calls {
  readonly used = new Set<string>();
  #nameOf: (key: Key) => string;

  constructor(nameOf: (key: Key) => string) {
    this.#nameOf = nameOf;
  }

  call(helper: string, ...items: Code[]): Code {
    this.used.add(helper);
    if (items.length === 1) return surround(`${helper}(`, items[0]!, ")");
    return { open: `${helper}(`, items, close: ")" };
  }

  dependency(dependency: Dependency): Code {
    switch (dependency.form) {
      case "key":
        return this.#nameOf(dependency.key);
      case "none":
        return this.call("useInstance", "undefined");
      case "props": {
        const items = [...dependency.members]
          .map(([name, member]) => surround(`${propertyKey(name)}: `, this.dependency(member)));
        const code = this.call("props", { open: "{", items, close: "}" });
        return dependency.isPartial ? surround("", code, " as never") : code;
      }
      default:
        return this.call(dependency.form, this.#nameOf(dependency.key));
    }
  }

  useConstructor(constructor: string, list: Dependency[]): Code {
    const params = this.call("withParams", ...list.map((item) => this.dependency(item)));
    return this.call("useConstructor", constructor, params);
  }
}

/** The text of the module. `library` is the specifier of this package. */
export function writeModule(wiring: Wiring, names: Identifiers, library: string): string {
  const calls = new Calls((key) => names.key(key));
  const sorted = <T extends { key: Key }>(items: Iterable<T>) =>
    [...items].sort((a, b) => compare(names.key(a.key), names.key(b.key)));
  const entries = sorted(wiring.entries.values());
  const get = (key: Key) => calls.call("get", names.key(key));

  // One statement each, as a long chain of calls overflows the stack of some compilers.
  const statement = (method: string, key: Key, argument: Code) =>
    layOut(surround(`rc.${method}(${names.key(key)}, `, argument, ");"), "  ");
  const ruleOf = ({ key, target, constructors = [] }: Entry) => {
    if (target) return get(target);
    if (key.kind === "class" || constructors.length !== 1) return undefined;
    return calls.useConstructor(names.type(key.spelling), constructors[0]!);
  };
  const body = [
    entries.filter(({ key }) => key.kind === "class")
      .map(({ key, constructors }) =>
        statement("setManifest", key, manifest(calls, constructors!))
      ),
    entries.flatMap((entry) => {
      const rule = ruleOf(entry);
      return rule ? [statement("setRule", entry.key, rule)] : [];
    }),
    // `Object.assign` can set what is protected or readonly too.
    entries.flatMap(({ key, injected }) => {
      if (!injected) return [];
      const transform = "(c, it) => void Object.assign(it, c.get(";
      return [
        statement("setTransformRule", key, surround(transform, calls.dependency(injected), "))")),
      ];
    }),
    sorted(wiring.lists.values())
      .flatMap(({ key, members }) => members.map((x) => statement("addRule", key, get(x)))),
  ];

  // The user may have a type or a token of either name.
  const inUse = new Set([...names.tokens.values(), ...names.imports.values()]);
  const local = (name: string): string => inUse.has(name) ? local(`Rulewire${name}`) : name;
  const importType = (name: string) => `type ${rename(name, local(name))}`;

  const types = [...names.tokens.keys()].map((key) => names.type(key.spelling));
  const tokens = [...names.tokens.values()].map((name, index) =>
    `export const ${name}: ${local("Token")}<${types[index]}> = token(${quote(name)});`
  );
  const helpers = [...calls.used, ...tokens.length > 0 ? ["token"] : []].sort();
  helpers.push(importType("RuleConfig"), ...tokens.length > 0 ? [importType("Token")] : []);

  return paragraphs([
    header(names, [...names.tokens.keys()]),
    [importFrom(library, helpers), ...importStatements(names)],
    tokens,
    [
      "/** The manifests and rules that the types settle. Apply your own modules after it. */",
      `export default function manifests(rc: ${local("RuleConfig")}): void {`,
      paragraphs(body),
      "}\n",
    ],
  ]);
}

function manifest(calls: Calls, constructors: Dependency[][]): Code {
  const lists = constructors
    .map((list) => ({ open: "[", items: list.map((item) => calls.dependency(item)), close: "]" }));
  return lists.length === 1 ? lists[0]! : calls.call("overloads", ...lists);
}
