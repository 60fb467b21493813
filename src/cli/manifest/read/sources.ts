import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { messageOf, UsageError } from "../../usage_error.ts";
import type { Footprint } from "../footprint.ts";
import { canonical } from "../paths.ts";

const SOURCE = /\.([cm]?ts|tsx)$/;

/** Tests are left out, or their fakes would compete with the real implementations. */
const SKIPPED =
  /^\.|^(node_modules|__tests__|__mocks__)$|(^test|[._]test|[._]spec)\.([cm]?ts|tsx)$/;

/** The TypeScript files that the inputs name, sorted, without the file to be written. */
export function listSources(inputs: string[], out: string, footprint: Footprint): string[] {
  const files = new Set<string>();
  const folders = new Set<string>();

  function visit(path: string, isNamed: boolean): void {
    footprint.add(path);
    const stats = statSync(path, { throwIfNoEntry: false });
    if (stats?.isDirectory()) {
      const folder = canonical(path);
      if (folders.has(folder)) return;
      folders.add(folder);
      for (const name of readdirSync(path)) if (!SKIPPED.test(name)) visit(join(path, name), false);
    } else if (stats?.isFile() && SOURCE.test(path)) {
      files.add(canonical(path));
    } else if (isNamed) {
      throw new Error(stats ? "it is not a TypeScript file" : "there is no such file or folder");
    }
  }

  for (const input of inputs) {
    try {
      visit(input, true);
    } catch (error) {
      throw new UsageError(
        `Cannot read ${input}: ${messageOf(error)}. Name TypeScript files, or their folders.`,
      );
    }
  }
  files.delete(out);
  if (files.size === 0) {
    throw new UsageError(
      `Found no TypeScript source in ${
        inputs.join(", ")
      }. Name the folder that holds your classes.`,
    );
  }
  return [...files].sort();
}
