// Tells the user what went wrong, or which rules are left to write and what was assumed.
import type { Key } from "../decide/keys.ts";
import {
  type Asked,
  type Entry,
  type List,
  type Remedy,
  soleConstructor,
  type Wiring,
} from "../decide/model.ts";
import { locate, type Problem } from "../problem.ts";
import type { Difference } from "./difference.ts";
import type { Identifiers } from "./identifiers.ts";
import { fingerprintOf } from "./record.ts";

/** How one form of the generated file has the user write what is left. */
export interface Advisor {
  /** The titles over what must be written, and over what may be. */
  titles: [required: string, optional: string];
  /** What the generated file calls a key or a list. */
  nameOf(item: Entry | List): string;
  isRequired(item: Entry | List): boolean;
  /** Whether the user must close a cycle that runs through the properties of this class. */
  leavesCycle(entry: Entry): boolean;
  /** The ways to supply a key that has a gap. */
  supply(entry: Entry): string[];
  /** The lines that fill a list from these candidates. */
  fill(list: Key, candidates: Key[]): string[];
  remedy(remedy: Remedy): string;
}

/** Each problem once, with its place and its cure, in the order of the sources. */
export function reportProblems(problems: Problem[]): string {
  return textsOf(problems).join("\n");
}

/** What the user has seen before, as far as the existing file tells. */
export interface Earlier {
  difference: Difference;
  /** The fingerprints of its assumptions. */
  reported: string[];
  /** Whether to list what is not new too. */
  listsAll: boolean;
}

/** A rule that is left for the user. */
interface Task extends Problem {
  item: Entry | List;
  isRequired: boolean;
}

/** A line of counts, and what it counts. Against an earlier file, only what has changed. */
export function reportWiring(
  wiring: Wiring,
  names: Identifiers,
  advisor: Advisor,
  earlier?: Earlier,
): { counts: string; report: string } {
  const tasks = tasksOf(wiring, names, advisor);
  const assumptions = wiring.assumptions.map(({ cure, ...rest }) => (
    { ...rest, cure: typeof cure === "string" ? cure : advisor.remedy(cure) }
  ));
  const listsAll = !earlier || earlier.listsAll;
  const newTasks = tasks
    .filter(({ item }) => listsAll || earlier.difference.touches(advisor.nameOf(item)));
  const newAssumptions = assumptions
    .filter((assumption) => listsAll || !earlier.reported.includes(fingerprintOf(assumption)));

  const sections: [title: string, lines: string[]][] = [
    ["Changes to the file:", changesOf(earlier?.difference)],
    [advisor.titles[0], textsOf(newTasks.filter(({ isRequired }) => isRequired))],
    [advisor.titles[1], textsOf(newTasks.filter(({ isRequired }) => !isRequired))],
    ["Assumptions, each with what to do if it is wrong:", textsOf(newAssumptions)],
  ];
  const paragraphs = sections.filter(([, lines]) => lines.length > 0)
    .map(([title, lines]) => [title, ...lines].join("\n"));

  const [left, assumed] = [textsOf(tasks).length, textsOf(assumptions).length];
  const oldLeft = left - textsOf(newTasks).length;
  const oldAssumed = assumed - textsOf(newAssumptions).length;
  if (oldLeft + oldAssumed > 0) {
    paragraphs.push(
      `Not new: ${count(oldLeft, "rule")} and ${count(oldAssumed, "assumption")}. ` +
        "Add --all to list them.",
    );
  }
  const wired = [...wiring.entries.values()].filter(soleConstructor).length;
  return {
    counts: `${count(wired, "class", "classes")} wired, ${count(left, "rule")} left, ` +
      `${count(assumed, "assumption")}.`,
    report: paragraphs.join("\n\n"),
  };
}

function changesOf(difference: Difference | undefined): string[] {
  if (!difference || difference.isNone) return [];
  const { lines } = difference;
  return lines.length > 0
    ? lines
    : ["Its exports, rules and entries are the same. Other text differs."];
}

function tasksOf(wiring: Wiring, names: Identifiers, advisor: Advisor): Task[] {
  const tasks: Task[] = [];
  const add = (
    item: Entry | List,
    what: string,
    cure: string,
    isRequired = advisor.isRequired(item),
  ) => tasks.push({ item, place: item.place, what: what.trim(), cure, isRequired });
  const needs = ({ key, asker }: Asked, suffix = "") =>
    `${asker} needs ${names.plainType(key.spelling)}${suffix}.`;

  // What may stay empty needs no line of its own if an assumption has the same cure.
  const isAssumed = (rule: Remedy["rule"], key: Key) =>
    wiring.assumptions.some(({ cure }) =>
      typeof cure === "object" && cure.rule === rule && cure.key === key
    );

  for (const entry of wiring.entries.values()) {
    const { key, gap } = entry;
    if (gap) {
      if (!gap.choices?.length && !advisor.isRequired(entry) && isAssumed("supply", key)) continue;
      add(entry, `${needs(entry)} ${gap.reason}`, advisor.supply(entry).join("\nor "));
    } else if (advisor.leavesCycle(entry)) {
      const why = "Its injected properties lead back to it, so set them once it is built.";
      add(entry, `${needs(entry)} ${why}`, advisor.remedy({ rule: "supply", key }));
    }
  }

  for (const list of wiring.lists.values()) {
    const { key, asker, gap, members } = list;
    const cure = advisor.fill(key, gap?.choices ?? []).join("\n");
    if (gap) {
      add(list, `${needs(list, "[]")} ${gap.reason}`, cure);
    } else if (members.length === 0 && !isAssumed("add", key)) {
      add(list, `${asker} takes all(${names.plainKey(key)}), which has no entries.`, cure, false);
    }
  }
  return tasks;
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
    const more = others > 0 ? ` The same goes for ${count(others, "other place")}.` : "";
    return `${what}${more}\n  ${cure.replaceAll("\n", "\n  ")}`;
  });
}

function count(amount: number, one: string, many = `${one}s`): string {
  return `${amount} ${amount === 1 ? one : many}`;
}
