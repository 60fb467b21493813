// Writes the page of `--format html`: its data, and the code in page/ that shows it.
import { basename } from "node:path";
import { validate } from "../../../mod.ts";
import { escapeControls } from "../terminal.ts";
import { locate } from "../wiring/problems.ts";
import { foldModules } from "./modules.ts";
import * as diagram from "./page/diagram.ts";
import { DIAGRAM_STYLE } from "./page/diagram_style.ts";
import * as dom from "./page/dom.ts";
import * as keyView from "./page/key_view.ts";
import * as main from "./page/main.ts";
import * as model from "./page/model.ts";
import * as moduleMap from "./page/module_map.ts";
import * as moduleViews from "./page/module_views.ts";
import * as neighbourhood from "./page/neighbourhood.ts";
import * as parts from "./page/parts.ts";
import * as search from "./page/search.ts";
import { STYLE } from "./page/style.ts";
import type { PageData, ProblemData } from "./page/types.ts";
import type { Subject } from "./subject.ts";

/**
 * A package on JSR has no files to read and no build step, so the script is the text of these
 * modules' functions, as the runtime gives it once the types are gone. They meet in one scope:
 * each must export all that it declares, under a name that no other uses, and import only those.
 */
const SCRIPT_MODULES: object[] = [
  dom,
  model,
  parts,
  diagram,
  neighbourhood,
  moduleMap,
  keyView,
  moduleViews,
  search,
  main,
];

const POLICY = "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'";

function writeScript(): string {
  return SCRIPT_MODULES.flatMap((module) => Object.entries(module))
    .map(([name, value]) =>
      typeof value === "function" ? String(value) : `const ${name} = ${JSON.stringify(value)};`
    )
    .join("\n");
}

/** JSON in which no name can end the element around it, or reorder the text on the page. */
function writeData(data: PageData): string {
  function shown(field: string, value: unknown): unknown {
    if (typeof value !== "string" || field === "message") return value;
    return escapeControls(value).replaceAll("\n", "\\u000a").replaceAll("\t", "\\u0009");
  }
  return JSON.stringify(data, shown).replaceAll("<", "\\u003c");
}

function describeOptions({ filters, byModule }: Subject): string {
  const { root, usedBy, module, depth, hide } = filters;
  return [
    root && `--root ${root}`,
    usedBy && `--used-by ${usedBy}`,
    module && `--module ${module}`,
    depth !== undefined && `--depth ${depth}`,
    hide.length > 0 && `--hide ${hide.join(" ")}`,
    byModule && "--by-module",
  ].filter(Boolean).join(" ");
}

/** The problems that a selected key causes. */
function selectProblems({ container, whole, selection, byModule }: Subject): ProblemData[] {
  return locate(whole, validate(container).problems).flatMap(({ problem, ids }) => {
    const { code, message, path } = problem;
    const selected = ids.map((id) => id === undefined ? undefined : selection.ids.get(id));
    const isShown = selected.some((id) => selection.graph.nodes[id ?? -1]?.problems.includes(code));
    if (!isShown && selection.ids.size < whole.nodes.length) return [];
    const steps = path.map((name, index) => ({ name, id: byModule ? undefined : selected[index] }));
    return [{ code, message, path: steps }];
  });
}

/** One page that needs no network. Names reach it only as data, and it shows them as text. */
export function toHtml(subject: Subject): string {
  const { graph } = subject.selection;
  const data: PageData = {
    title: basename(subject.file),
    options: describeOptions(subject),
    keys: subject.byModule ? { nodes: [], edges: [], roots: [] } : graph,
    modules: foldModules(graph).graph,
    problems: selectProblems(subject),
  };
  return `<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<title>Wiring</title>
<style>${STYLE}${DIAGRAM_STYLE}</style>
</head>
<body>
<noscript>This page draws the wiring with a script. Allow it to run.</noscript>
<script type="application/json" id="data">${writeData(data)}</script>
<script type="module">
${writeScript()}
${main.start.name}(JSON.parse(document.getElementById("data").textContent));
</script>
</body>
</html>`;
}
