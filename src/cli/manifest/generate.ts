// The three stages: read the sources, decide the wiring, write it.
import type { Request } from "./arguments.ts";
import type { Context } from "./decide/dependencies.ts";
import { Keys } from "./decide/keys.ts";
import type { Wiring } from "./decide/model.ts";
import { findCycles } from "./decide/needs.ts";
import { findRoot } from "./decide/roots.ts";
import { wire } from "./decide/wiring.ts";
import type { Footprint } from "./footprint.ts";
import { canonical } from "./paths.ts";
import type { Problem } from "./problem.ts";
import { findCalls } from "./read/calls.ts";
import { ts } from "./read/compiler.ts";
import { Configs } from "./read/config.ts";
import { Classes } from "./read/implementations.ts";
import { Origins } from "./read/origins.ts";
import { loadProject, type Project } from "./read/program.ts";
import { findRegistrations } from "./read/registrations.ts";
import { listSources } from "./read/sources.ts";
import { librarySpecifier } from "./read/specifiers.ts";
import { classOf } from "./read/typed.ts";
import { Difference } from "./write/difference.ts";
import { Identifiers } from "./write/identifiers.ts";
import { writeModule } from "./write/module.ts";
import { moduleAdvisor } from "./write/module_advice.ts";
import { PlainForm } from "./write/plain.ts";
import { plainAdvisor } from "./write/plain_advice.ts";
import { splitRecord, withRecord } from "./write/record.ts";
import { type Advisor, reportProblems, reportWiring } from "./write/report.ts";

const MODULE_CYCLE_CURE =
  "Replace one of these rules, with lazy or a transform to close the cycle.";
const PLAIN_CYCLE_CURE =
  "Have one of them take a function that gives the other, which you then supply.";

/** The file's text and the report on it, or no text and the problems. */
export interface Generated {
  text?: string;
  /** How the existing file compares: `unreported` has the same code, but other assumptions. */
  state?: "current" | "unreported" | "stale";
  counts?: string;
  report: string;
}

/** One form of the file, and how to report on it. */
interface Form {
  code: string;
  advisor: Advisor;
}

/** Runs the stages, and reports against the `existing` file if there is one. */
export function generate(
  request: Request,
  footprint: Footprint,
  existing: string | undefined,
): Generated {
  const decided = decide(request, footprint, false);
  if (Array.isArray(decided)) return { report: reportProblems(decided) };
  const { cx, wiring } = decided;

  const cycles = cyclesIn(wiring, request.plain ? PLAIN_CYCLE_CURE : MODULE_CYCLE_CURE);
  if (request.plain && cycles.length > 0) return { report: reportProblems(cycles) };
  // The module itself is correct, and a later one can break the cycle.
  wiring.assumptions.push(...cycles);

  const names = new Identifiers(cx.origins, wiring);
  const { code, advisor } = (request.plain ? asPlain : asModule)(cx, wiring, names);
  const text = withRecord(code, wiring.assumptions);
  if (existing === undefined) {
    return { text, state: "stale", ...reportWiring(wiring, names, advisor) };
  }

  const { code: oldCode, reported } = splitRecord(existing);
  const difference = new Difference(oldCode, code);
  const isReported = String(reported) === String(splitRecord(text).reported);
  return {
    text,
    state: !difference.isNone ? "stale" : isReported ? "current" : "unreported",
    ...reportWiring(wiring, names, advisor, { difference, reported, listsAll: request.all }),
  };
}

/** It reads again, `thorough`ly, if the quick way leaves a type unresolved. */
function decide(
  request: Request,
  footprint: Footprint,
  thorough: boolean,
): { cx: Context; wiring: Wiring } | Problem[] {
  const project = read(request, footprint, thorough);
  const errors = syntaxErrors(project);
  if (errors.length > 0) return errors;

  const origins = new Origins(project);
  const cx: Context = {
    ...project,
    origins,
    keys: new Keys(project.checker, origins),
    classes: new Classes(project),
    registrations: findRegistrations(project),
    calls: findCalls(project),
  };
  const wiring = wire(cx, [...request.roots].sort().map((root) => findRoot(cx, root)));
  if (wiring.hasUnresolved && !thorough) return decide(request, footprint, true);
  return wiring.problems.length > 0 ? wiring.problems : { cx, wiring };
}

function read({ inputs, out, project }: Request, footprint: Footprint, thorough: boolean): Project {
  const target = canonical(out);
  const configs = new Configs(footprint, project);
  const chosen = inputs.length > 0 ? { files: inputs, skipped: [] } : configs.chosenFiles();
  const { files, skipped } = listSources(chosen.files, target, footprint);
  const sources = { files, skipped: [...skipped, ...chosen.skipped.map(canonical)] };
  return loadProject(sources, target, configs, footprint, thorough);
}

function asModule(cx: Context, wiring: Wiring, names: Identifiers): Form {
  const code = writeModule(wiring, names, librarySpecifier(cx));
  return { code, advisor: moduleAdvisor(wiring, names) };
}

function asPlain(cx: Context, wiring: Wiring, names: Identifiers): Form {
  const form = new PlainForm(wiring, names, cx.origins);
  return { code: form.write(), advisor: plainAdvisor(form, names) };
}

function cyclesIn(wiring: Wiring, cure: string): Problem[] {
  return findCycles(wiring).map((cycle) => {
    const { key, place } = cycle[0]!;
    const path = cycle.map((item) => "members" in item ? `all(${item.key.name})` : item.key.name);
    const what = `${path[0]} cannot be built, as it needs itself: ${path.join(" → ")}.`;
    return { place: key.kind === "class" ? classOf(key.typed.type)! : place, what, cure };
  });
}

/** The first in each file. Type errors are the compiler's to report, and may await this output. */
function syntaxErrors({ program, owns }: Project): Problem[] {
  return program.getSourceFiles().filter(owns).flatMap((file) =>
    program.getSyntacticDiagnostics(file).slice(0, 1).map(({ start, messageText }) => ({
      place: { file, start },
      what: ts.flattenDiagnosticMessageText(messageText, " "),
      cure: /[\0\ufffd]/.test(file.text) ? "Save the file as UTF-8." : "Correct the syntax.",
    }))
  );
}
