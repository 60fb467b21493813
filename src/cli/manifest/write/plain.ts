// Writes the wiring as ordinary code, which needs no container.
import { type Dependency, type Props, usesIn } from "../decide/dependencies.ts";
import type { Key } from "../decide/keys.ts";
import { type Entry, type List, soleConstructor, type Wiring } from "../decide/model.ts";
import { closesCycle, dispensableKeys } from "../decide/needs.ts";
import { toPascalCase } from "../names.ts";
import { compare } from "../paths.ts";
import { quote } from "../quote.ts";
import type { Origins } from "../read/origins.ts";
import { classOf, includesUndefined } from "../read/typed.ts";
import { Identifiers } from "./identifiers.ts";
import { access, type Code, layOut, paragraphs, propertyKey, surround } from "./layout.ts";
import { LIBRARIES, PLAIN_GLOBALS, TYPES, wireFunction } from "./plain_runtime.ts";
import { header, importStatements } from "./preamble.ts";

/** The plain form of one wiring. */
export class PlainForm {
  #wiring: Wiring;
  /** The property of each key and of each list, sorted by name. */
  #properties: Map<Entry | List, string>;
  #imports: Identifiers;
  #dispensable: Set<Key>;

  /** `names` are those of the module form, so that a key has one name in both. */
  constructor(wiring: Wiring, names: Identifiers, origins: Origins) {
    this.#wiring = wiring;
    this.#properties = nameProperties(wiring, names);
    this.#imports = new Identifiers(origins, wiring, PLAIN_GLOBALS);
    this.#dispensable = dispensableKeys(wiring);
  }

  /** The name of a key's property. */
  nameOf(key: Key): string {
    return this.#properties.get(this.#wiring.entries.get(key)!)!;
  }

  /** The name of the property that holds the list of a key. */
  nameOfList(key: Key): string {
    return this.#properties.get(this.#wiring.lists.get(key)!)!;
  }

  /** Whether the user must supply it. There are no transforms to close a cycle with. */
  isRequired(item: Entry | List): boolean {
    if ("members" in item) return item.gap !== undefined;
    return item.gap ? !this.#dispensable.has(item.key) : closesCycle(this.#wiring, item);
  }

  /** The expression that gives a dependency. */
  argument(dependency: Dependency): Code {
    switch (dependency.form) {
      case "none":
        return "undefined";
      case "all":
        return access("app", this.nameOfList(dependency.key));
      case "props": {
        const items = [...dependency.members].map(([name, member]) => this.#member(name, member));
        return { open: "{", items, close: dependency.isPartial ? "} as never" : "}" };
      }
      default:
        return access("app", this.nameOf(dependency.key));
    }
  }

  /** The function that constructs `type`, and sets the properties that are injected. */
  construction(type: string, list: Dependency[], injected: Props | undefined): Code {
    const items = list.map((dependency) => this.argument(dependency));
    const instance = items.length === 1
      ? surround(`new ${type}(`, items[0]!, ")")
      : { open: `new ${type}(`, items, close: ")" };
    if (!injected) return lambda(list.flatMap(usesIn).length > 0, instance);
    const assigned = [instance, this.argument(injected)];
    return lambda(true, { open: "Object.assign(", items: assigned, close: ")" });
  }

  /** The text of the file. */
  write(): string {
    const all = [...this.#properties];
    const required = all.filter(([item]) => this.isRequired(item)).map(([, name]) => name);
    const settled = all.filter(([item]) => !this.isRequired(item));
    const isConstructed = (item: Entry | List) => !("members" in item) && !!soleConstructor(item);
    const rules = (wanted: boolean) =>
      settled.filter(([item]) => isConstructed(item) === wanted)
        .map(([item, name]) => surround(`${propertyKey(name)}: `, this.#rule(item), ","));

    const replacements = "{ [K in Name]?: Input<K> }";
    const inputs = required.map((name) => `${propertyKey(name)}: Input<${quote(name)}>;`);
    return paragraphs([
      [...header(this.#imports, all.map(([{ key }]) => key)), ...LIBRARIES],
      importStatements(this.#imports),
      [
        "/** Every key. Each is built at its first use, and once. */",
        block(
          "export interface Services {",
          all.map(([item, name]) => `readonly ${propertyKey(name)}: ${this.#typeOf(item)};`),
          "}",
        ),
      ],
      [
        "/** What the types do not settle. Any other key can be given too, to replace it. */",
        required.length > 0
          ? block(`export type Inputs = ${replacements} & {`, inputs, "};")
          : `export type Inputs = ${replacements};`,
      ],
      [block("const constructors: Rules = {", rules(true), "};")],
      [block("const bindings: Rules = {", rules(false), "};")],
      [layOut({ open: "const required: Name[] = [", items: required.map(quote), close: "];" })],
      [TYPES],
      [wireFunction(required.length > 0)],
    ]);
  }

  #rule(item: Entry | List): Code {
    const get = (key: Key) => access("app", this.nameOf(key));
    if ("members" in item) {
      const items = item.members.map(get);
      return lambda(items.length > 0, { open: "[", items, close: "]" });
    }
    if (item.target) return lambda(true, get(item.target));
    const list = soleConstructor(item);
    if (!list) return lambda(false, "undefined");
    return this.construction(this.#imports.type(item.key.spelling), list, item.injected);
  }

  /** As in `props`, a missing optional is left out, so that it does not spread over a default. */
  #member(name: string, member: Dependency): Code {
    const value = this.argument(member);
    const property = surround(`${propertyKey(name)}: `, value);
    const mayBeMissing = member.form === "optional" && member.slot.isOptional &&
      this.#dispensable.has(member.key);
    return mayBeMissing
      ? surround(`...(${value} === undefined ? {} : { `, property, " })")
      : property;
  }

  #typeOf(item: Entry | List): string {
    const { kind, spelling, typed } = item.key;
    const type = this.#imports.type(spelling);
    if ("members" in item) return `${type}[]`;
    if (this.#dispensable.has(item.key) && !includesUndefined(typed.type)) {
      return spelling.includes(") => ") ? `(${type}) | undefined` : `${type} | undefined`;
    }
    const isOpen = kind === "class" && classOf(typed.type)!.typeParameters?.some((x) => !x.default);
    return isOpen ? `InstanceType<typeof ${type}>` : type;
  }
}

/** The function of a rule. It has a parameter only if it uses one, which some projects insist on. */
export function lambda(usesApp: boolean, body: Code): Code {
  return surround(usesApp ? "(app) => " : "() => ", body);
}

function block(open: string, lines: Code[], close: string): string {
  if (lines.length === 0) return open + close;
  return [open, ...lines.map((line) => layOut(line, "  ")), close].join("\n");
}

/** A list has the name of its key, or where that key also stands alone, `All` before it. */
function nameProperties({ entries, lists }: Wiring, names: Identifiers): Map<Entry | List, string> {
  const properties = new Map<Entry | List, string>();
  for (const item of [...entries.values(), ...lists.values()]) {
    properties.set(item, names.key(item.key));
  }
  const taken = new Set(properties.values());
  for (const list of lists.values()) {
    if (!entries.has(list.key)) continue;
    let name = toPascalCase("All", names.key(list.key));
    while (taken.has(name)) name += "List";
    taken.add(name);
    properties.set(list, name);
  }
  return new Map([...properties].sort(([, a], [, b]) => compare(a, b)));
}
