import { checkGraph, colourOf, COLOURS, edgeLabel, isLoose, labelOf } from "./labels.ts";
import { TEXT_COLOUR } from "./labels.ts";
import type { Graph } from "./types.ts";

/** Graphviz reads backslash escapes and HTML entities in a label. */
function quote(lines: string[]): string {
  const escaped = lines.map((line) => line.replace(/["\\]/g, "\\$&").replaceAll("&", "&amp;"));
  return `"${escaped.join("\\n")}"`;
}

/**
 * Draws a graph in Graphviz's DOT language.
 *
 * @example
 * ```ts
 * import { buildContainer, getGraph, toDot } from "@rulewire/inject";
 * import { assertStringIncludes } from "@std/assert";
 *
 * class Clock {}
 * assertStringIncludes(toDot(getGraph(buildContainer(), [Clock])), 'label="Clock');
 * ```
 */
export function toDot(graph: Graph): string {
  const { nodes, edges } = checkGraph("toDot", graph);
  const font = `fontname="Helvetica", fontcolor="${TEXT_COLOUR}"`;
  const lines = [
    "rankdir=LR;",
    `node [shape=box, style="rounded,filled", margin="0.15,0.08", fontsize=11, ${font}];`,
    `edge [color="#57606a", arrowsize=0.7, fontsize=10, ${font}];`,
    ...nodes.map((node) => {
      const [fill, border] = COLOURS[colourOf(node)];
      return `n${node.id} [label=${quote(labelOf(node))}, fillcolor="${fill}", color="${border}"];`;
    }),
    ...edges.map((edge) => {
      const style = isLoose(edge) ? ", style=dashed" : "";
      const label = edgeLabel(edge);
      const attributes = label ? ` [label=${quote([label])}${style}]` : "";
      return `n${edge.from} -> n${edge.to}${attributes};`;
    }),
  ];
  return ["digraph wiring {", ...lines].join("\n  ") + "\n}\n";
}
