// Reads the pages of the manual.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "../project.mjs";

const FENCED = /^```(.*)\n([^]*?)^```$/gm;

/** The text of a file, by its path in the repository. */
export function read(path) {
  return readFileSync(join(root, path), "utf8");
}

export function filesIn(folder, extension) {
  return readdirSync(join(root, folder), { recursive: true })
    .filter((path) => path.endsWith(extension))
    .map((path) => join(folder, path));
}

/** The code blocks in order. `flags` are the words after the language, such as `ignore`. */
export function blocksOf(text) {
  return [...text.matchAll(FENCED)].map(([, info, code]) => {
    const [language, ...flags] = info.split(" ");
    return { language, flags, code };
  });
}

export function withoutBlocks(text) {
  return text.replace(FENCED, "");
}
