import * as standard from "../terminal.ts";
import { UsageError } from "../usage_error.ts";
import { writeFileAtomically } from "../write_file.ts";
import { readRequest, type Request } from "./arguments.ts";
import { Footprint } from "./footprint.ts";
import { readOutput } from "./output.ts";

const HELP = `Usage: rulewire manifest <files or folders> --root <Class>... --out <file> [options]

Follows constructor parameters from the roots, and writes a module with the manifests,
tokens and rules that their types settle. It lists the rules that are left for you,
and what it had to assume. None of your code runs. Needs TypeScript 5.4 to 6.

Options:
  --root <Class>...   The classes to start from. Where two share a name: src/app.ts#App
  --out <file>        The module to write
  --plain             Write ordinary code that needs no container, in place of a module
  -p, --project <file>
                      The tsconfig or deno.json to read with, in place of the nearest.
                      With no files or folders, the tsconfig's own are read
  --check             Write nothing, and exit with 1 if the file is out of date
  --watch             Write again whenever a source changes
  -h, --help          Show this text

Exits with 0 when done, 1 on problems in the sources, and 2 on bad usage.`;

interface Outcome {
  code: number;
  /** What became of the file. */
  status: string;
  /** The problems, or the rules that are left for the user and the assumptions. */
  details: string;
  written?: boolean;
}

/** Where the command's words go. */
type Terminal = Pick<typeof standard, "print" | "printError">;

/** Runs `rulewire manifest`, and returns the exit code. */
export async function runManifest(args: string[], terminal: Terminal = standard): Promise<number> {
  const request = readRequest(args);
  if (request === "help") {
    terminal.print(HELP);
    return 0;
  }
  if (request.watch) return watch(request, terminal);
  return show(await update(request, new Footprint()), terminal);
}

async function update(request: Request, footprint: Footprint): Promise<Outcome> {
  const { out } = request;
  footprint.add(out);
  const existing = readOutput(out);
  // Imported late, so that help and bad usage need no TypeScript.
  const { generate } = await import("./generate.ts");
  const { code, counts, report } = generate(request, footprint);

  if (code === undefined) return { code: 1, status: `Cannot generate ${out}.`, details: report };
  if (code === existing) {
    if (request.check) return { code: 0, status: `${out} is up to date.`, details: "" };
    return { code: 0, status: `${out} is up to date. ${counts}`, details: report };
  }
  if (request.check) {
    const state = existing === undefined ? "does not exist" : "is out of date";
    return { code: 1, status: `${out} ${state}. Run this command without --check.`, details: "" };
  }
  // Generating takes a while, in which a file of the user's may have taken the place.
  readOutput(out);
  await writeFileAtomically(out, code);
  return { code: 0, status: `Wrote ${out}. ${counts}`, details: report, written: true };
}

function show({ code, status, details }: Outcome, { print, printError }: Terminal): number {
  const write = code === 0 ? print : printError;
  write(status, code === 0 ? "green" : "red");
  if (details) write(`\n${details}`);
  return code;
}

async function watch(request: Request, terminal: Terminal): Promise<never> {
  let last: Outcome | undefined;
  while (true) {
    const footprint = new Footprint();
    const outcome: Outcome = await update(request, footprint).catch((error) => {
      // Halfway through an edit a root may be gone, or a config broken. At the start it is a typo.
      if (!last || !(error instanceof UsageError)) throw error;
      return { code: 2, status: `Cannot generate ${request.out}.`, details: error.message };
    });
    if (outcome.written || outcome.code !== last?.code || outcome.details !== last.details) {
      show(outcome, terminal);
      terminal.print("\nWatching for changes.");
    }
    last = outcome;
    await footprint.changed();
  }
}
