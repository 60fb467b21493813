// The whole pipeline: sources → program → wiring → code and report.
import type { Request } from "./arguments.ts";
import type { Context } from "./decide/dependencies.ts";
import { Keys } from "./decide/keys.ts";
import { findRoot } from "./decide/roots.ts";
import { wire } from "./decide/wiring.ts";
import type { Footprint } from "./footprint.ts";
import { canonical } from "./paths.ts";
import type { Problem } from "./problem.ts";
import { ts } from "./read/compiler.ts";
import { Classes } from "./read/implementations.ts";
import { Origins } from "./read/origins.ts";
import { loadProject, type Project } from "./read/program.ts";
import { listSources } from "./read/sources.ts";
import { librarySpecifier } from "./read/specifiers.ts";
import { Identifiers } from "./write/identifiers.ts";
import { render } from "./write/module.ts";
import { reportGaps, reportProblems } from "./write/report.ts";

/** The module's text and the rules that are left to write, or no text and the problems. */
export function generate(
  request: Request,
  footprint: Footprint,
  thorough = false,
): { code?: string; report: string } {
  const out = canonical(request.out);
  const project = loadProject(
    listSources(request.inputs, out, footprint),
    out,
    footprint,
    thorough,
  );
  const errors = syntaxErrors(project);
  if (errors.length > 0) return { report: reportProblems(errors) };

  const origins = new Origins(project);
  const keys = new Keys(project.checker, origins);
  const cx: Context = { ...project, origins, keys, classes: new Classes(project) };
  const wiring = wire(cx, [...request.roots].sort().map((root) => findRoot(cx, root)));
  if (wiring.hasUnresolved && !thorough) return generate(request, footprint, true);
  if (wiring.problems.length > 0) return { report: reportProblems(wiring.problems) };

  const names = new Identifiers(origins, wiring);
  return {
    code: render(wiring, names, librarySpecifier(project)),
    report: reportGaps(wiring, names),
  };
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
