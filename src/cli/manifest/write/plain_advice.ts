// The inputs that the report suggests for the plain form.
import { type Dependency, usesIn } from "../decide/dependencies.ts";
import type { Key } from "../decide/keys.ts";
import type { Entry } from "../decide/model.ts";
import type { Identifiers } from "./identifiers.ts";
import { access, type Code, flatten, propertyKey, surround } from "./layout.ts";
import { lambda, type PlainForm } from "./plain.ts";
import type { Advisor } from "./report.ts";

const UNKNOWN = "() => ...";

/** Advises on the properties to pass to `wire`. */
export function plainAdvisor(form: PlainForm, names: Identifiers): Advisor {
  const input = (name: string, rule: Code) => `${propertyKey(name)}: ${flatten(rule)}`;
  const get = (key: Key) => access("app", form.nameOf(key));

  function construct({ key, injections = [] }: Entry, list: Dependency[]): Code {
    const instance = form.construction(names.plainType(key.spelling), list);
    if (injections.length === 0) return lambda(list.flatMap(usesIn).length > 0, instance);
    const items = injections.map(({ name, dependency }) =>
      surround(
        `${propertyKey(name)}: `,
        dependency.form === "none" ? "..." : form.argument(dependency),
      )
    );
    const properties = { open: "{", items, close: "}" };
    return lambda(true, { open: "Object.assign(", items: [instance, properties], close: ")" });
  }

  function supply(entry: Entry): string[] {
    const { key, gap, constructors = [] } = entry;
    const rules = [
      ...constructors.map((list) => construct(entry, list)),
      ...gap?.choices?.map((choice) => lambda(true, get(choice))) ?? [],
    ];
    if (rules.length === 0 || key.qualifier) rules.push(UNKNOWN);
    return rules.map((rule) => input(form.nameOf(key), rule));
  }

  function fill(key: Key, candidates: Key[]): string[] {
    const items = candidates.length > 0 ? candidates.map(get) : ["..."];
    return [input(form.nameOfList(key), lambda(true, { open: "[", items, close: "]" }))];
  }

  return {
    titles: ["Pass these to wire():", "Pass these if you want what they supply:"],
    isRequired: (item) => form.isRequired(item),
    supply,
    fill,
    inject: (entry) => supply(entry).join("\nor "),
    remedy(remedy) {
      switch (remedy.rule) {
        case "supply":
          return input(form.nameOf(remedy.key), UNKNOWN);
        case "add":
          return fill(remedy.key, [])[0]!;
        case "lifetime":
          return "Generate a second function for what is short-lived, or leave out --plain.";
        case "hook":
          return `Call ${access(get(remedy.key), remedy.method)}() yourself.`;
      }
    },
  };
}
