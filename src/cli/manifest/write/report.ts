// Tells the user what went wrong, or which rules are left to write and what was assumed.
import type { Key } from "../decide/keys.ts";
import {
  type Asked,
  type Entry,
  type Injection,
  type List,
  type Remedy,
  soleConstructor,
  type Wiring,
} from "../decide/model.ts";
import { locate, type Problem } from "../problem.ts";
import type { Identifiers } from "./identifiers.ts";

/** How one form of the generated file has the user write what is left. */
export interface Advisor {
  /** The titles over what must be written, and over what may be. */
  titles: [required: string, optional: string];
  isRequired(item: Entry | List): boolean;
  /** The ways to supply a key that has a gap. */
  supply(entry: Entry): string[];
  /** The lines that fill a list from these candidates. */
  fill(list: Key, candidates: Key[]): string[];
  /** The line that sets an injected property. */
  inject(entry: Entry, injection: Injection): string;
  remedy(remedy: Remedy): string;
}

/** Each problem once, with its place and its cure, in the order of the sources. */
export function reportProblems(problems: Problem[]): string {
  return textsOf(problems).join("\n");
}

/** A line of counts, and the rules left and the assumptions that it counts. */
export function reportWiring(
  wiring: Wiring,
  names: Identifiers,
  advisor: Advisor,
): { counts: string; report: string } {
  const entries = [...wiring.entries.values()];
  const needs = ({ key, asker }: Asked, suffix = "") =>
    `${asker} needs ${names.plainType(key.spelling)}${suffix}.`;
  const required: Problem[] = [];
  const optional: Problem[] = [];
  const add = (item: Entry | List, problem: Problem) =>
    (advisor.isRequired(item) ? required : optional).push(problem);

  for (const entry of entries) {
    const { key, place, gap, injections = [] } = entry;
    if (gap) {
      const cure = advisor.supply(entry).join("\nor ");
      add(entry, { place, what: `${needs(entry)} ${gap.reason}`.trim(), cure });
    }
    for (const injection of injections) {
      const { name, place, decorators } = injection;
      const what = `Property "${name}" of ${key.name} is injected by ${decorators}.`;
      add(entry, { place, what, cure: advisor.inject(entry, injection) });
    }
  }

  const assumed = new Set(
    wiring.assumptions.map(({ cure }) =>
      typeof cure === "object" && cure.rule === "add" && cure.key
    ),
  );
  for (const list of wiring.lists.values()) {
    const { key, place, asker, gap, members } = list;
    const cure = advisor.fill(key, gap?.choices ?? []).join("\n");
    if (gap) {
      add(list, { place, what: `${needs(list, "[]")} ${gap.reason}`, cure });
    } else if (members.length === 0 && !assumed.has(key)) {
      const what = `${asker} takes all(${names.plainKey(key)}), which has no entries.`;
      optional.push({ place, what, cure });
    }
  }

  const assumptions = wiring.assumptions.map(({ cure, ...rest }) => (
    { ...rest, cure: typeof cure === "string" ? cure : advisor.remedy(cure) }
  ));
  const sections = [required, optional, assumptions].map(textsOf);
  const [must, may, assumedTexts] = sections as [string[], string[], string[]];
  const titles = [...advisor.titles, "Assumptions, each with what to do if it is wrong:"];
  return {
    counts: `${count(entries.filter(soleConstructor).length, "class", "classes")} wired, ` +
      `${count(must.length + may.length, "rule", "rules")} left, ` +
      `${count(assumedTexts.length, "assumption", "assumptions")}.`,
    report: sections.flatMap((texts, index) =>
      texts.length > 0 ? [[titles[index], ...texts].join("\n")] : []
    )
      .join("\n\n"),
  };
}

function textsOf(problems: Problem[]): string[] {
  const { compare } = new Intl.Collator("en", { numeric: true });
  const sorted = problems
    .map((problem) => ({ ...problem, what: `${locate(problem.place)}: ${problem.what}` }))
    .sort((a, b) => compare(a.what, b.what));
  const groups = new Map<string, Problem[]>();
  for (const problem of sorted) {
    const id = problem.cause ?? problem.what + problem.cure;
    groups.set(id, [...groups.get(id) ?? [], problem]);
  }
  return [...groups.values()].map((group) => {
    const { what, cure } = group[0]!;
    const others = new Set(group.map(({ what }) => what)).size - 1;
    const more = others > 0 ? ` The same goes for ${count(others, "other place", "other places")}.` : "";
    return `${what}${more}\n  ${cure.replaceAll("\n", "\n  ")}`;
  });
}

function count(amount: number, one: string, many: string): string {
  return `${amount} ${amount === 1 ? one : many}`;
}
