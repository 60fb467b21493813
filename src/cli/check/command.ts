import { type Container, findWarnings, getGraph, InjectError } from "../../../mod.ts";
import { type Report, trialRun, validate, type Warning } from "../../../mod.ts";
import { readArguments } from "../arguments.ts";
import { print } from "../terminal.ts";
import { describeThrown, toThrown } from "../thrown.ts";
import { loadContainer } from "../wiring/container.ts";
import { findKeys } from "../wiring/names.ts";
import { supervise } from "../wiring/supervise.ts";
import { withoutUnused } from "./unused.ts";

const HELP = `Usage: rulewire check <file> [options]

Lists every problem in the wiring that <file> exports: a container, a module or
a list of modules. It also warns of wiring that runs, but is probably a slip.
Nothing is built, unless --run is given.

Options:
  --export <name>   The export to check (default: default)
  --run             Really build everything, then dispose it
  --root <name>...  The keys that the program asks for. What they do not reach is
                    a warning, and is checked only with --run
  --deny-warnings   Exit with 1 on warnings too
  --json            Print the report as JSON
  -h, --help        Show this text

Exits with 0 when clean, 1 on problems and 2 when it could not check.`;

interface Outcome extends Report {
  readonly warnings: Warning[];
}

function printJson({ ok, problems, unchecked, warnings }: Outcome): void {
  const plain = problems.map((problem) => {
    const { code, path, message } = problem;
    return { code, path, message, cause: "cause" in problem ? toThrown(problem.cause) : undefined };
  });
  const report = { ok, problems: plain, unchecked, ...warnings.length > 0 && { warnings } };
  print(JSON.stringify(report, null, 2));
}

function counted({ length }: unknown[], noun: string): string {
  return `${length || "No"} ${noun}${length === 1 ? "" : "s"}`;
}

function printText(file: string, { problems, unchecked, warnings }: Outcome, ran: boolean): void {
  for (const problem of problems) {
    print(problem.message);
    if ("cause" in problem) print(describeThrown(problem.cause, "Caused by "));
    print("");
  }
  for (const { message } of warnings) print(`Warning: ${message}\n`);
  if (unchecked.length > 0) {
    const reason = ran ? "they need a scope's input" : "only --run sees into lambdas";
    print(`Not checked, as ${reason}: ${unchecked.join(", ")}`, "yellow");
  }
  const andWarnings = warnings.length > 0 ? ` and ${counted(warnings, "warning")}` : "";
  const colour = problems.length > 0 ? "red" : warnings.length > 0 ? "yellow" : "green";
  print(`${counted(problems, "problem")}${andWarnings} in ${file}`, colour);
}

async function check(container: Container, roots: string[], runs: boolean): Promise<Outcome> {
  const graph = roots.length > 0 ? getGraph(container) : undefined;
  // A misspelt root would make every rule look unused.
  for (const name of roots) {
    findKeys(graph!, name, "--root", "Run rulewire graph to see every name.");
  }
  const warnings = findWarnings(container, graph && roots);
  if (runs) return { ...await trialRun(container), warnings };
  const report = validate(container);
  return { ...graph ? withoutUnused(report, graph, roots, warnings) : report, warnings };
}

/** Runs `rulewire check` and returns its exit code. */
export async function runCheck(args: string[]): Promise<number> {
  const given = readArguments(args, {
    command: "check",
    switches: ["json", "run", "deny-warnings"],
    options: ["export"],
    lists: ["root"],
  });
  if (given === "help") {
    print(HELP);
    return 0;
  }
  const { file, switches, options, lists } = given;

  const report = await supervise(file, async (): Promise<Outcome> => {
    try {
      const container = await loadContainer(file, options.get("export"));
      return await check(container, lists.root, switches.has("run"));
    } catch (error) {
      // A registration that the library refuses is a problem in the wiring like any other.
      if (!(error instanceof InjectError)) throw error;
      return { ok: false, problems: [error], unchecked: [], warnings: [] };
    }
  });

  if (switches.has("json")) printJson(report);
  else printText(file, report, switches.has("run"));
  const isDenied = switches.has("deny-warnings") && report.warnings.length > 0;
  return report.ok && !isDenied ? 0 : 1;
}
