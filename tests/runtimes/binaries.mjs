// The runtimes that this folder installs.
import { join } from "node:path";
import { readJson, root } from "../../tools/project.mjs";

const modules = join(root, "tests/runtimes/node_modules");

export const installed = (name) => join(modules, ".bin", name);

/** workerd behaves by its compatibility date. The newest that it knows is part of its version. */
export const WORKERD_DATE = readJson(modules, "workerd/package.json").version
  .replace(/^1\.(\d{4})(\d\d)(\d\d).*/, "$1-$2-$3");
