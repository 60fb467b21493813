import { accessSync, constants, realpathSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { pathToFileURL } from "node:url";
import { InjectError } from "../../../mod.ts";
import { enableTypeScript } from "../runtime.ts";
import { codeOf, messageOf, UsageError } from "../usage_error.ts";
import { explainLoadFailure } from "./load_failure.ts";

type Exports = Record<string, unknown>;

function locate(file: string): string {
  let path: string;
  try {
    path = realpathSync(file);
    accessSync(path, constants.R_OK);
  } catch (error) {
    throw new UsageError(
      codeOf(error) === "ENOENT" || codeOf(error) === "ENOTDIR"
        ? `Cannot find ${file}. Give its path from the current folder, with the extension.`
        : `Cannot read ${file}: ${messageOf(error)}`,
    );
  }
  if (statSync(path).isFile()) return path;
  throw new UsageError(
    `${file} is not a file. Name the file that exports your container or modules.`,
  );
}

/** `import()` hands over a CommonJS file as a default export, with only some of its names. */
function exportsOf(path: string, namespace: Exports): Exports {
  const commonJs = createRequire(path).cache[path];
  if (!commonJs || commonJs.exports !== namespace.default) return namespace;
  const whole = commonJs.exports;
  if (whole?.__esModule) return whole;
  // A plain object is a bag of exports, unless it is a module itself.
  const isBag = whole?.constructor === Object && !("configure" in whole);
  return isBag ? whole : { ...whole, default: whole };
}

/** Imports a file and returns what it exports. Faulty wiring passes as an `InjectError`. */
export async function loadExports(file: string): Promise<Exports> {
  const path = locate(file);
  try {
    await enableTypeScript(path);
    return exportsOf(path, await import(pathToFileURL(path).href));
  } catch (error) {
    if (error instanceof InjectError) throw error;
    throw new UsageError(explainLoadFailure(file, error));
  }
}
