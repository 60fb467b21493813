// Checks that each link in the README, docs/ and the examples leads to a file, and to its heading.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { root } from "../project.mjs";
import { read, withoutBlocks } from "./markdown.mjs";

/** The anchors that GitHub gives a page's headings. */
function anchorsOf(page) {
  return [...withoutBlocks(read(page)).matchAll(/^#+ (.+)/gm)]
    .map(([, title]) => title.toLowerCase().replace(/[^\p{L}\p{N}_ -]/gu, "").replaceAll(" ", "-"));
}

function leadsSomewhere(page, link) {
  const [path, anchor] = link.split("#");
  const target = path ? join(dirname(page), path) : page;
  return existsSync(join(root, target)) && (!anchor || anchorsOf(target).includes(anchor));
}

const pages = execFileSync("git", ["ls-files", "*.md"], { cwd: root, encoding: "utf8" });
const broken = pages.trimEnd().split("\n").flatMap((page) =>
  [...withoutBlocks(read(page)).matchAll(/\]\((?!https?:)(\S+?)\)/g)]
    .filter(([, link]) => !leadsSomewhere(page, link))
    .map(([, link]) => `${page}: ${link}`)
);
assert.deepEqual(broken, [], `These links lead nowhere:\n${broken.join("\n")}`);
