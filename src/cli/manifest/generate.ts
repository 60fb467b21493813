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
import { ts } from "./read/compiler.ts";
import { Configs } from "./read/config.ts";
import { Classes } from "./read/implementations.ts";
import { Origins } from "./read/origins.ts";
import { loadProject, type Project } from "./read/program.ts";
import { findRegistrations } from "./read/registrations.ts";
import { listSources } from "./read/sources.ts";
import { librarySpecifier } from "./read/specifiers.ts";
import { classOf } from "./read/typed.ts";
import { Identifiers } from "./write/identifiers.ts";
import { writeModule } from "./write/module.ts";
import { moduleAdvisor } from "./write/module_advice.ts";
import { PlainForm } from "./write/plain.ts";
import { plainAdvisor } from "./write/plain_advice.ts";
import { reportProblems, reportWiring } from "./write/report.ts";

/** The file's text and the report on it, or no text and the problems. */
export interface Generated {
  code?: string;
  counts?: string;
  report: string;
}

/** Runs the stages. It reads again, `thorough`ly, if the quick way leaves a type unresolved. */
export function generate(request: Request, footprint: Footprint, thorough = false): Generated {
  const project = read(request, footprint, thorough);
  const errors = syntaxErrors(project);
  if (errors.length > 0) return { report: reportProblems(errors) };

  const origins = new Origins(project);
  const keys = new Keys(project.checker, origins);
  const classes = new Classes(project);
  const registrations = findRegistrations(project);
  const cx: Context = { ...project, origins, keys, classes, registrations };
  const wiring = wire(cx, [...request.roots].sort().map((root) => findRoot(cx, root)));
  if (wiring.hasUnresolved && !thorough) return generate(request, footprint, true);
  if (wiring.problems.length > 0) return { report: reportProblems(wiring.problems) };

  return request.plain ? asPlain(cx, wiring) : asModule(cx, wiring);
}

function read({ inputs, out, project }: Request, footprint: Footprint, thorough: boolean): Project {
  const target = canonical(out);
  const configs = new Configs(footprint, project);
  const paths = listSources(inputs.length > 0 ? inputs : configs.chosenFiles(), target, footprint);
  return loadProject(paths, target, configs, footprint, thorough);
}

function asModule(cx: Context, wiring: Wiring): Generated {
  const names = new Identifiers(cx.origins, wiring);
  // The module itself is correct, and a later one can break the cycle.
  const cure = "Replace one of these rules, with lazy or a transform to close the cycle.";
  const assumptions = [...wiring.assumptions, ...cyclesIn(wiring, cure)];
  return {
    code: writeModule(wiring, names, librarySpecifier(cx)),
    ...reportWiring({ ...wiring, assumptions }, names, moduleAdvisor(wiring, names)),
  };
}

function asPlain(cx: Context, wiring: Wiring): Generated {
  const cure = "Have one of them take a function that gives the other, which you then supply.";
  const cycles = cyclesIn(wiring, cure);
  if (cycles.length > 0) return { report: reportProblems(cycles) };
  const names = new Identifiers(cx.origins, wiring);
  const form = new PlainForm(wiring, names, cx.origins);
  return { code: form.write(), ...reportWiring(wiring, names, plainAdvisor(form, names)) };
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
