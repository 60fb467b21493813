import { checkGraph, colourOf, COLOURS, edgeLabel, isLoose, labelOf } from "./labels.ts";
import { TEXT_COLOUR } from "./labels.ts";
import type { Graph } from "./types.ts";

/**
 * Mermaid finds HTML, Markdown, icons and even a `direction` statement inside quotes. So all but
 * letters, digits, commas and harmless spaces become character codes. It looks for `\n`, `$$` and
 * `fa:` even after it has decoded those, so an invisible tag splits them.
 */
function escape(text: string): string {
  return text.replace(
    /[^\p{L}\p{N}, ]|(?<=^|direction) /gu,
    (character) => `#${character.codePointAt(0)};`,
  ).replace(/#(92|36|58);/g, "$&<wbr>") || "#32;";
}

/**
 * Draws a graph as a Mermaid flowchart.
 *
 * @example
 * ```ts
 * import { buildContainer, getGraph, toMermaid } from "@rulewire/inject";
 * import { assertStringIncludes } from "@std/assert";
 *
 * class Clock {}
 * assertStringIncludes(toMermaid(getGraph(buildContainer(), [Clock])), "<b>Clock</b>");
 * ```
 */
export function toMermaid(graph: Graph): string {
  const { nodes, edges } = checkGraph("toMermaid", graph);
  const lines = [
    ...nodes.map((node) => {
      const [name, ...rest] = labelOf(node).map(escape);
      return `n${node.id}["${[`<b>${name}</b>`, ...rest].join("<br>")}"]`;
    }),
    ...edges.map((edge) => {
      const text = edgeLabel(edge);
      const label = text ? `|"${escape(text)}"|` : "";
      return `n${edge.from} ${isLoose(edge) ? "-.->" : "-->"}${label} n${edge.to}`;
    }),
    ...Object.entries(COLOURS).flatMap(([colour, [fill, border]]) => {
      const members = nodes.filter((node) => colourOf(node) === colour).map(({ id }) => `n${id}`);
      const style = `classDef ${colour} fill:${fill},stroke:${border},color:${TEXT_COLOUR}`;
      return members.length ? [style, `class ${members} ${colour}`] : [];
    }),
  ];
  return ["flowchart LR", ...lines].join("\n  ") + "\n";
}
