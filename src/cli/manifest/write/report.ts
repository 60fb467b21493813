// Tells the user what went wrong, or which rules are left to write.
import { usesIn } from "../decide/dependencies.ts";
import type { Key } from "../decide/keys.ts";
import type { Entry, Wiring } from "../decide/wiring.ts";
import { locate, type Problem } from "../problem.ts";
import type { Identifiers } from "./identifiers.ts";
import { flatten } from "./layout.ts";
import { Calls } from "./module.ts";

/** Each problem once, with its place and its cure, in the order of the sources. */
export function reportProblems(problems: Problem[]): string {
  const texts = problems.map(({ place, what, cure }) =>
    `${locate(place)}: ${what}\n  ${cure.replaceAll("\n", "\n  ")}`
  );
  return [...new Set(texts)].sort(new Intl.Collator("en", { numeric: true }).compare).join("\n");
}

/** The rules that the user must or may write, and what else was left out. */
export function reportGaps(wiring: Wiring, names: Identifiers): string {
  const needed = neededKeys(wiring);
  const gaps = [...wiring.entries.values()].filter(({ gap }) => gap);
  const advise = (isNeeded: boolean) =>
    gaps.filter(({ key }) => needed.has(key) === isNeeded).map((entry) => adviceFor(entry, names));
  const emptyLists = [...wiring.lists.values()].filter(({ members }) => members.length === 0)
    .map(({ key, place, asker }) => ({
      place,
      what: `${asker} takes all(${names.plainKey(key)}), which has no entries.`,
      cure: `rc.addRule(${names.plainKey(key)}, () => ...)`,
    }));

  const sections: [string, Problem[]][] = [
    ["Write these rules in a module that you apply after it:", advise(true)],
    ["Write these if you want what they supply:", [...advise(false), ...emptyLists]],
    ["Left out:", wiring.notes],
  ];
  return sections.filter(([, problems]) => problems.length > 0)
    .map(([title, problems]) => `${title}\n${reportProblems(problems)}`).join("\n\n");
}

function adviceFor({ key, place, asker, gap, constructors = [] }: Entry, names: Identifiers) {
  const calls = new Calls((key) => names.plainKey(key));
  const type = names.plainType(key.spelling);
  const rules = [
    ...constructors.map((list) => calls.useConstructor(type, list)),
    ...gap!.choices?.map((choice) => calls.call("get", names.plainKey(choice))) ?? [],
  ];
  return {
    place,
    what: `${asker} needs ${type}. ${gap!.reason}`.trim(),
    cure: (rules.length > 0 ? rules : ["() => ..."])
      .map((rule) => `rc.setRule(${names.plainKey(key)}, ${flatten(rule)})`).join("\nor "),
  };
}

/** The keys that building the roots asks for, whichever way the user settles the open choices. */
function neededKeys({ roots, entries, lists }: Wiring): Set<Key> {
  const needed = new Set(roots);
  for (const key of needed) {
    const { target, constructors = [] } = entries.get(key)!;
    if (target) needed.add(target);
    if (constructors.length !== 1) continue;
    for (const { form, key } of constructors[0]!.flatMap(usesIn)) {
      if (form === "all") {
        for (const member of lists.get(key)!.members) needed.add(member);
      } else if (form === "key" || isSupplied(entries.get(key)!)) {
        needed.add(key);
      }
    }
  }
  return needed;
}

/** Whether `optional` tries to build the key. */
function isSupplied({ key, target, constructors = [] }: Entry): boolean {
  return target !== undefined || constructors.length === 1 ||
    (key.kind === "class" && constructors.length > 1);
}
