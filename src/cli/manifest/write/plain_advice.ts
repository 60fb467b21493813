// The inputs that the report suggests for the plain form.
import type { Key } from "../decide/keys.ts";
import type { Entry } from "../decide/model.ts";
import type { Identifiers } from "./identifiers.ts";
import { access, callOf, type Code, flatten, propertyKey } from "./layout.ts";
import { lambda, type PlainForm } from "./plain.ts";
import type { Advisor } from "./report.ts";

const UNKNOWN = "() => ...";

/** Advises on the properties to pass to `wire`. */
export function plainAdvisor(form: PlainForm, names: Identifiers): Advisor {
  const input = (name: string, rule: Code) => `${propertyKey(name)}: ${flatten(rule)}`;
  const get = (key: Key) => access("app", form.nameOf(key));

  function supply({ key, gap, constructors = [], injected }: Entry): string[] {
    const type = names.plainType(key.spelling);
    const rules = [
      ...constructors.map((list) => form.construction(type, list, injected)),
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
    nameOf: (item) => "members" in item ? form.nameOfList(item.key) : form.nameOf(item.key),
    isRequired: (item) => form.isRequired(item),
    leavesCycle: (entry) => form.isRequired(entry),
    supply,
    fill,
    remedy(remedy) {
      switch (remedy.rule) {
        case "supply":
          return input(form.nameOf(remedy.key), UNKNOWN);
        case "add":
          return fill(remedy.key, [])[0]!;
        case "lifetime":
          return "Generate a second function for what is short-lived, or leave out --plain.";
        case "hook":
          return `Call ${callOf(get(remedy.key), remedy.method)} yourself.`;
      }
    },
  };
}
