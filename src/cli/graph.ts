import { statSync } from "node:fs";
import { getGraph, type Graph, InjectError, toDot, toMermaid, toTree } from "../../mod.ts";
import { readArguments } from "./arguments.ts";
import { reachableFrom } from "./subgraph.ts";
import { supervise } from "./supervise.ts";
import { escapeControls, print, printError } from "./terminal.ts";
import { UsageError } from "./usage_error.ts";
import { loadContainer } from "./wiring.ts";
import { writeFileAtomically } from "./write_file.ts";

const HELP = `Usage: rulewire graph <file> [options]

Draws the wiring that <file> exports: a container, a module or a list of modules.
Nothing is built.

Options:
  --export <name>   The export to draw (default: default)
  --format <name>   tree, mermaid, dot or json (default: tree)
  --root <name>     Draw only this key and what it depends on
  --out <file>      Write to a file in place of standard output
  -h, --help        Show this text

Exits with 0 when clean, 1 when the graph shows problems and 2 when it could not draw.`;

const FORMATS = new Map<string, (graph: Graph) => string>([
  ["tree", toTree],
  ["mermaid", toMermaid],
  ["dot", toDot],
  ["json", (graph) => JSON.stringify(graph, null, 2)],
]);

function isSameFile(first: string, second: string): boolean {
  const [a, b] = [first, second].map((path) => statSync(path, { throwIfNoEntry: false }));
  return !!a && !!b && a.dev === b.dev && a.ino === b.ino;
}

/** Runs `rulewire graph` and returns its exit code. */
export async function runGraph(args: string[]): Promise<number> {
  const given = readArguments(args, {
    command: "graph",
    switches: [],
    options: ["export", "format", "root", "out"],
  });
  if (given === "help") {
    print(HELP);
    return 0;
  }
  const { file, options } = given;
  const { format = "tree", root, out } = Object.fromEntries(options);
  const render = FORMATS.get(format);
  if (!render) {
    throw new UsageError(`Unknown format "${format}". Choose tree, mermaid, dot or json.`);
  }
  if (out && isSameFile(file, out)) {
    throw new UsageError(`Cannot write ${out}: it is the file to draw. Give --out another path.`);
  }

  let graph: Graph;
  try {
    graph = getGraph(await supervise(file, () => loadContainer(file, options.get("export"))));
  } catch (error) {
    if (!(error instanceof InjectError)) throw error;
    printError(error.message);
    return 1;
  }
  if (root) graph = reachableFrom(graph, root);

  const text = render(graph).trimEnd();
  if (out) await writeFileAtomically(out, `${escapeControls(text)}\n`);
  else print(text);
  if (graph.nodes.every(({ problems }) => problems.length === 0)) return 0;
  printError(`The graph marks problems. Run rulewire check to read about them.`);
  return 1;
}
