import { InjectError, type Report, trialRun, validate } from "../../mod.ts";
import { readArguments } from "./arguments.ts";
import { supervise } from "./supervise.ts";
import { print } from "./terminal.ts";
import { describeThrown, toThrown } from "./thrown.ts";
import { loadContainer } from "./wiring.ts";

const HELP = `Usage: rulewire check <file> [options]

Lists every problem in the wiring that <file> exports: a container, a module or
a list of modules. Nothing is built, unless --run is given.

Options:
  --export <name>   The export to check (default: default)
  --run             Really build everything, then dispose it
  --json            Print the report as JSON
  -h, --help        Show this text

Exits with 0 when clean, 1 on problems and 2 when it could not check.`;

function printJson({ ok, problems, unchecked }: Report): void {
  const plain = problems.map((problem) => {
    const { code, path, message } = problem;
    return { code, path, message, cause: "cause" in problem ? toThrown(problem.cause) : undefined };
  });
  print(JSON.stringify({ ok, problems: plain, unchecked }, null, 2));
}

function printText(file: string, { problems, unchecked }: Report, ran: boolean): void {
  for (const problem of problems) {
    print(problem.message);
    if ("cause" in problem) print(describeThrown(problem.cause, "Caused by "));
    print("");
  }
  if (unchecked.length > 0) {
    const reason = ran ? "they need a scope's input" : "only --run sees into lambdas";
    print(`Not checked, as ${reason}: ${unchecked.join(", ")}`, "yellow");
  }
  const count = problems.length;
  if (count === 0) print(`No problems in ${file}`, "green");
  else print(`${count} ${count === 1 ? "problem" : "problems"} in ${file}`, "red");
}

/** Runs `rulewire check` and returns its exit code. */
export async function runCheck(args: string[]): Promise<number> {
  const given = readArguments(args, {
    command: "check",
    switches: ["json", "run"],
    options: ["export"],
  });
  if (given === "help") {
    print(HELP);
    return 0;
  }
  const { file, switches, options } = given;

  const report = await supervise(file, async (): Promise<Report> => {
    try {
      const container = await loadContainer(file, options.get("export"));
      return switches.has("run") ? await trialRun(container) : validate(container);
    } catch (error) {
      // A registration that the library refuses is a problem in the wiring like any other.
      if (error instanceof InjectError) return { ok: false, problems: [error], unchecked: [] };
      throw error;
    }
  });

  if (switches.has("json")) printJson(report);
  else printText(file, report, switches.has("run"));
  return report.ok ? 0 : 1;
}
