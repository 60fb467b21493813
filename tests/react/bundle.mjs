import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "../../tools/project.mjs";
import { bundle } from "../runtimes/support.mjs";

/** The tests use the library's source, as the example does. */
export const OPTIONS = {
  jsx: "automatic",
  alias: { "@rulewire/inject": join(root, "mod.ts") },
};

/** Makes a file that Node can run of one of this folder's tests, and gives its path. */
export async function bundleTest(name) {
  // Once bundled, React's `act` falls back on a MessageChannel, which keeps Node from ending.
  const options = { ...OPTIONS, platform: "node", format: "cjs", packages: "external" };
  const built = join(root, "tests/react/dist");
  mkdirSync(built, { recursive: true });
  const file = join(built, name.replace(/tsx$/, "cjs"));
  writeFileSync(file, await bundle(join(root, "tests/react", name), options));
  return file;
}
