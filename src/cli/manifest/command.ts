import * as standard from "../terminal.ts";
import { UsageError } from "../usage_error.ts";
import { writeFileAtomically } from "../write_file.ts";
import { readRequest, type Request } from "./arguments.ts";
import { Footprint } from "./footprint.ts";
import { readOutput } from "./output.ts";

const HELP = `Usage: rulewire manifest <files or folders> --root <Class>... --out <file> [options]

Follows constructor parameters from the roots, and writes a module with the manifests,
tokens and rules that their types settle. It lists the rules that are left for you,
and what it had to assume. If the file exists, it lists only what has changed.
None of your code runs. Needs TypeScript 5.4 to 6, which can be installed beside 7.

Options:
  --root <Class>...   The classes to start from. Where two share a name: src/app.ts#App
  --out <file>        The module to write
  --plain             Write ordinary code that needs no container, in place of a module
  -p, --project <file>
                      The tsconfig or deno.json to read with, in place of the nearest.
                      With no files or folders, the tsconfig's own are read
  --all               List every rule that is left and every assumption, new or not
  --check             Write nothing. If the file is out of date, show how and exit with 1
  --watch             Write again whenever a source changes
  -h, --help          Show this text

Exits with 0 when done, 1 on problems in the sources, and 2 on bad usage.`;

interface Outcome {
  code: number;
  /** What became of the file. */
  status: string;
  /** The problems, or the changes, the rules that are left for the user and the assumptions. */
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
  const { text, state, counts, report: details } = generate(request, footprint, existing);

  if (text === undefined) return { code: 1, status: `Cannot generate ${out}.`, details };
  if (state === "current" || (state === "unreported" && request.check)) {
    return { code: 0, status: `${out} is up to date. ${counts}`, details };
  }
  if (request.check) {
    const cure = "Run this command without --check.";
    if (existing !== undefined) {
      return { code: 1, status: `${out} is out of date. ${cure}`, details };
    }
    return { code: 1, status: `${out} does not exist. ${cure}`, details: "" };
  }
  // Generating takes a while, in which a file of the user's may have taken the place.
  readOutput(out);
  await writeFileAtomically(out, text);
  return { code: 0, status: `Wrote ${out}. ${counts}`, details, written: true };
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
    const isOtherFailure = outcome.code !== 0 && outcome.details !== last?.details;
    if (outcome.written || outcome.code !== last?.code || isOtherFailure) {
      show(outcome, terminal);
      terminal.print("\nWatching for changes.");
    }
    last = outcome;
    await footprint.changed();
  }
}
