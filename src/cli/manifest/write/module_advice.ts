// The rules that the report suggests for the module form.
import type { Key } from "../decide/keys.ts";
import { soleConstructor, type Wiring } from "../decide/model.ts";
import { neededByRoots } from "../decide/needs.ts";
import type { Identifiers } from "./identifiers.ts";
import { callOf, type Code, flatten } from "./layout.ts";
import { Calls } from "./module.ts";
import type { Advisor } from "./report.ts";

const LAMBDA = "() => ...";

/** Advises on the calls of `rc` to make in a module of the user's own. */
export function moduleAdvisor(wiring: Wiring, names: Identifiers): Advisor {
  const needed = neededByRoots(wiring);
  const calls = new Calls((key) => names.plainKey(key));
  const get = (key: Key) => calls.call("get", names.plainKey(key));
  const rule = (method: string, key: Key, ...rest: Code[]) =>
    `rc.${method}(${[names.plainKey(key), ...rest.map(flatten)].join(", ")})`;

  /** The key's own rule again, with options. */
  function withOptions(key: Key, options: string): string {
    const type = names.plainType(key.spelling);
    const same = key.kind === "class"
      ? calls.call("useSoleConstructor", type)
      : calls.useConstructor(type, soleConstructor(wiring.entries.get(key)!)!);
    return rule("setRule", key, same, `{ ${options} }`);
  }

  return {
    titles: [
      "Write these rules in a module that you apply after it:",
      "Write these if you want what they supply:",
    ],
    nameOf: ({ key }) => names.key(key),
    isRequired: (item) => needed.has(item),
    leavesCycle: () => false,

    supply({ key, gap, constructors = [] }) {
      const rules = [
        ...constructors.map((list) => calls.useConstructor(names.plainType(key.spelling), list)),
        ...gap?.choices?.map(get) ?? [],
      ];
      // Two qualifiers may well mean two instances of one class.
      if (rules.length === 0 || key.qualifier) rules.push(LAMBDA);
      return rules.map((code) => rule("setRule", key, code));
    },

    fill: (key, candidates) =>
      (candidates.length > 0 ? candidates.map(get) : [LAMBDA])
        .map((code) => rule("addRule", key, code)),

    remedy(remedy) {
      switch (remedy.rule) {
        case "supply":
          return rule("setRule", remedy.key, LAMBDA);
        case "add":
          return rule("addRule", remedy.key, LAMBDA);
        case "lifetime": {
          const lifetime = remedy.lifetime === "transient" ? `"transient"` : "YourScope";
          return withOptions(remedy.key, `lifetime: ${lifetime}`);
        }
        case "hook": {
          const option = remedy.hook === "init" && remedy.isAsync ? "initAsync" : remedy.hook;
          return withOptions(remedy.key, `${option}: (it) => ${callOf("it", remedy.method)}`);
        }
      }
    },
  };
}
