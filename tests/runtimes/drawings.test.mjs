// Graphviz and Mermaid themselves must show each name just as it is.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { test } from "node:test";
import { instance } from "@viz-js/viz";
import * as rw from "../../dist/esm/mod.js";
import { root } from "../../tools/project.mjs";
import { openPage } from "./support.mjs";

const NAMES = [
  'say "hi"',
  "back\\slash \\N \\n\\",
  '"]; n0 -> n0; //',
  '"] --> x["',
  "<b>bold</b> <img src=x onerror=alert(1)>",
  "&amp; &#35; #35; a&b",
  "`code` **bold** _it_ [link](x)",
  "1. list",
  "    indented",
  "%%{init: {}}%% %% comment",
  "direction TB",
  "style n0 fill:#f00;",
  "fa:fa-car $$x^2$$",
  "end",
  "{a|b} (c) ;",
  "https://example.invalid/path",
  "Größe 名前 🙂",
  "line\nbreak\u001b[0m",
];
const shown = (name) => name.replace("\n", "\\u000a").replace("\u001b", "\\u001b");

const tokens = NAMES.map((name) => rw.token(name));
const modules = tokens.map((key, index) => ({
  name: key.name,
  configure: (rc) =>
    rc.setRule(key, rw.useFactory(() => 1, [rw.lazy(tokens[index + 1] ?? "")]), {
      lifetime: rw.defineScope(key.name),
    }),
}));
const graph = rw.getGraph(rw.buildContainer().apply(...modules));
const labels = NAMES.map(shown).map((name) => [name, `${name} scope, factory`, `in ${name}`]);

test("Graphviz draws awkward names as they are", async (t) => {
  const svg = (await instance()).renderString(rw.toDot(graph), { format: "svg" });
  const { page } = await openPage(t, { "index.html": `<meta charset="utf-8">${svg}` });
  const drawn = await page.locator(".node").evaluateAll((nodes) =>
    nodes.map((node) =>
      [...node.querySelectorAll("text")].map((text) => text.textContent.replaceAll("\u00a0", " "))
    )
  );
  assert.deepEqual(drawn, [...labels, ["✗ no-rule"]]);
  assert.equal(await page.locator(".edge").count(), NAMES.length);
});

function openMermaid(t) {
  return openPage(t, {
    "index.html": `<meta charset="utf-8"><script src="mermaid.js"></script><body>`,
    "mermaid.js": readFileSync(
      join(root, "tests/runtimes/node_modules/mermaid/dist/mermaid.min.js"),
    ),
  });
}

test("Mermaid draws awkward names as they are", async (t) => {
  const { page, complaints } = await openMermaid(t);
  const drawn = await page.evaluate(async (source) => {
    document.body.innerHTML = (await mermaid.render("graph", source)).svg;
    for (const lineBreak of document.querySelectorAll("br")) lineBreak.replaceWith("\n");
    const lines = (label) => label.textContent.split("\n");
    return {
      labels: [...document.querySelectorAll(".node .nodeLabel")].map(lines),
      edges: document.querySelectorAll(".flowchart-link").length,
    };
  }, rw.toMermaid(graph));
  assert.deepEqual(drawn, { labels: [...labels, [" ", "✗ no-rule"]], edges: NAMES.length });
  assert.deepEqual(complaints, []);
});

function drawShop(...options) {
  const args = ["dist/cli/main.js", "graph", "tests/runtimes/shop.mjs", ...options];
  return spawnSync(process.execPath, args, { cwd: root, encoding: "utf8" });
}

test("Mermaid refuses the drawing that the command warns of, and draws its modules", async (t) => {
  const { page } = await openMermaid(t);
  const countNodes = ({ stdout }) =>
    page.evaluate(async (source) => {
      document.body.innerHTML = (await mermaid.render("graph", source)).svg;
      return document.querySelectorAll(".node").length;
    }, stdout);

  const whole = drawShop("--format=mermaid");
  assert.match(whole.stderr, /Mermaid will refuse .* limit is 500\)/);
  await assert.rejects(countNodes(whole), /the limit is 500/);

  const modules = drawShop("--format=mermaid", "--by-module");
  assert.doesNotMatch(modules.stderr, /Mermaid/);
  assert.equal(await countNodes(modules), 17);
});

test("Graphviz draws the modules", async () => {
  const { objects } = (await instance()).renderJSON(drawShop("--format=dot", "--by-module").stdout);
  assert.equal(objects.length, 17);
  assert.equal(objects[0].label, "web\\n15 keys");
});
