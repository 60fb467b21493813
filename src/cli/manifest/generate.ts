// The whole pipeline: sources → program → wiring → code and report.
import type { Request } from "./arguments.ts";
import { ts } from "./compiler.ts";
import type { Context } from "./dependencies.ts";
import type { Footprint } from "./footprint.ts";
import { Identifiers } from "./identifiers.ts";
import { Classes } from "./implementations.ts";
import { Keys } from "./keys.ts";
import { Origins } from "./origins.ts";
import { canonical } from "./paths.ts";
import type { Problem } from "./problem.ts";
import { loadProject, type Project } from "./program.ts";
import { render } from "./render.ts";
import { reportGaps, reportProblems } from "./report.ts";
import { findRoot } from "./roots.ts";
import { listSources } from "./sources.ts";
import { librarySpecifier } from "./specifiers.ts";
import { wire } from "./wiring.ts";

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
