// The runtimes that this folder installs, and the current Node, which it does not.
import assert from "node:assert/strict";
import { join } from "node:path";
import process from "node:process";
import { readJson, root } from "../../tools/project.mjs";

const modules = join(root, "tests/runtimes/node_modules");

export const installed = (name) => join(modules, ".bin", name);

export function currentNode() {
  const path = process.env.CURRENT_NODE;
  assert.ok(path, "Install Node 24, and set CURRENT_NODE to the path of its binary");
  return path;
}

/** workerd behaves by its compatibility date. The newest that it knows is part of its version. */
export const WORKERD_DATE = readJson(modules, "workerd/package.json").version
  .replace(/^1\.(\d{4})(\d\d)(\d\d).*/, "$1-$2-$3");
