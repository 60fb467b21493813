import { type Graph, toDot, toMermaid, toTree } from "../../../mod.ts";
import { printError } from "../terminal.ts";
import { distances, findRoots, reversed, stepsOf } from "../wiring/walk.ts";
import { toHtml } from "./html.ts";
import { foldModules } from "./modules.ts";
import type { Subject } from "./subject.ts";

/** Mermaid's default `maxEdges` and `maxTextSize`, which a drawing cannot raise for itself. */
const MERMAID_LIMITS = { edges: 500, characters: 50_000 };

/** The selected keys, or their modules. */
function drawn({ selection, byModule }: Subject): { graph: Graph; starts: number[] } {
  if (!byModule) return selection;
  const { graph, homes } = foldModules(selection.graph);
  return { graph, starts: selection.starts.flatMap((id) => homes[id] ?? []) };
}

/** With `--used-by` alone, the tree starts at that key and its branches are the consumers. */
function drawTree(subject: Subject): string {
  const { root, usedBy, depth } = subject.filters;
  const { graph, starts } = drawn(subject);
  let { nodes, edges, roots } = graph;
  const isUpward = usedBy && !root;
  if (isUpward) {
    edges = reversed(edges);
    roots = findRoots(nodes.map(({ id }) => id), edges, starts);
  }
  if (depth !== undefined) {
    // Listing each key's branches where it is nearest the top keeps the tree within the depth.
    const levels = distances(roots, stepsOf(edges));
    nodes = nodes.map((node) => ({ ...node, level: levels.get(node.id) }));
  }
  return (isUpward ? `What uses ${usedBy}:\n` : "") + toTree({ nodes, edges, roots });
}

function drawMermaid(subject: Subject): string {
  const { graph } = drawn(subject);
  const text = toMermaid(graph);
  const sizes = { edges: graph.edges.length, characters: text.length };
  const excesses = (["edges", "characters"] as const)
    .filter((unit) => sizes[unit] > MERMAID_LIMITS[unit])
    .map((unit) => `${sizes[unit]} ${unit} (its default limit is ${MERMAID_LIMITS[unit]})`);
  if (excesses.length > 0) {
    printError(
      `Mermaid will refuse this drawing, which has ${excesses.join(" and ")}.\n` +
        "Draw less with --root, --used-by, --depth, --hide, --module or --by-module, " +
        "or use --format html.",
      "yellow",
    );
  }
  return text;
}

/** Each value of `--format`. */
export const FORMATS: Map<string, (subject: Subject) => string> = new Map([
  ["tree", drawTree],
  ["html", toHtml],
  ["mermaid", drawMermaid],
  ["dot", (subject) => toDot(drawn(subject).graph)],
  ["json", (subject) => JSON.stringify(drawn(subject).graph, null, 2)],
]);
