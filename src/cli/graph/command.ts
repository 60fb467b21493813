import { statSync } from "node:fs";
import { extname } from "node:path";
import { type Container, getGraph, InjectError } from "../../../mod.ts";
import { readArguments } from "../arguments.ts";
import { escapeControls, print, printError } from "../terminal.ts";
import { UsageError } from "../usage_error.ts";
import { loadContainer } from "../wiring/container.ts";
import { supervise } from "../wiring/supervise.ts";
import { writeFileAtomically } from "../write_file.ts";
import { FORMATS } from "./formats.ts";
import { type Filters, select } from "./select.ts";

const HELP = `Usage: rulewire graph <file> [options]

Draws the wiring that <file> exports: a container, a module or a list of modules.
Nothing is built.

Options:
  --export <name>   The export to draw (default: default)
  --format <name>   html, tree, mermaid, dot or json (default: tree)
  --out <file>      Write to a file in place of standard output
  -h, --help        Show this text

To draw less, in any format and any combination:
  --root <name>     Only this key and what it depends on
  --used-by <name>  Only this key and what depends on it
  --module <name>   Only this module's keys and what they ask for
  --depth <n>       Only n steps from there, or from the keys that nothing needs
  --hide <name>...  Without these keys
  --by-module       Modules and the edges between them, in place of keys

Exits with 0 when clean, 1 when the graph shows problems and 2 when it could not draw.`;

function readDepth(text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  if (/^\d+$/.test(text)) return Number(text);
  throw new UsageError(`--depth must be a whole number, 0 or more, and "${text}" is not one.`);
}

function isSameFile(first: string, second: string): boolean {
  const [a, b] = [first, second].map((path) => statSync(path, { throwIfNoEntry: false }));
  return !!a && !!b && a.dev === b.dev && a.ino === b.ino;
}

/** Runs `rulewire graph` and returns its exit code. */
export async function runGraph(args: string[]): Promise<number> {
  const given = readArguments(args, {
    command: "graph",
    switches: ["by-module"],
    options: ["export", "format", "out", "root", "used-by", "module", "depth"],
    lists: ["hide"],
  });
  if (given === "help") {
    print(HELP);
    return 0;
  }
  const { file, switches, options, lists } = given;
  const { format = "tree", out, root, module } = Object.fromEntries(options);
  const depth = readDepth(options.get("depth"));
  const filters: Filters = { root, usedBy: options.get("used-by"), module, depth, ...lists };
  const render = FORMATS.get(format);
  if (!render) {
    throw new UsageError(`Unknown format "${format}". Choose html, tree, mermaid, dot or json.`);
  }
  if (out && isSameFile(file, out)) {
    throw new UsageError(`Cannot write ${out}: it is the file to draw. Give --out another path.`);
  }

  let container: Container;
  try {
    container = await supervise(file, () => loadContainer(file, options.get("export")));
  } catch (error) {
    if (!(error instanceof InjectError)) throw error;
    printError(error.message);
    return 1;
  }
  const whole = getGraph(container);
  const selection = select(whole, filters);
  const byModule = switches.has("by-module");

  const text = render({ file, container, whole, filters, selection, byModule }).trimEnd();
  if (out) await writeFileAtomically(out, `${escapeControls(text)}\n`);
  else print(text);
  const suggested = out && !options.has("format") ? extname(out).slice(1) : "tree";
  if (suggested !== "tree" && FORMATS.has(suggested)) {
    printError(`Wrote a tree, which is the default. Did you mean --format ${suggested}?`, "yellow");
  }
  if (selection.graph.nodes.every(({ problems }) => problems.length === 0)) return 0;
  printError(`The graph marks problems. Run rulewire check to read about them.`);
  return 1;
}
