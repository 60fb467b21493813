import { readdirSync, statSync } from "node:fs";
import { join, relative, sep } from "node:path";
import { messageOf, UsageError } from "../../usage_error.ts";
import type { Footprint } from "../footprint.ts";
import { canonical } from "../paths.ts";

const SOURCE = /\.([cm]?ts|tsx)$/;

const HIDDEN = /^\.|^node_modules$/;

// Tests are left out, or their fakes would compete with the real implementations.
const TEST_FOLDER =
  /^(__)?(tests?|specs?|e2e|cypress|fixtures?|mocks?|fakes?|stubs?|testing|test[-_]?(data|utils|helpers|support))(__)?$/i;
const TEST_FILE =
  /(^(test|fakes|mocks)|[._]test|([._]|e2e-)spec|\.(e2e|fixtures?|mocks?|fakes?|stubs?|stories))\.([cm]?ts|tsx)$/;

function isSkipped(name: string): boolean {
  return HIDDEN.test(name) || TEST_FOLDER.test(name) || TEST_FILE.test(name);
}

/** Those of a config's files that searching its folder would not skip. */
export function withoutTests(files: string[], project: string): string[] {
  return files.filter((file) =>
    SOURCE.test(file) &&
    !relative(project, file).split(sep).some((name) => name !== ".." && isSkipped(name))
  );
}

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
      for (const name of readdirSync(path)) if (!isSkipped(name)) visit(join(path, name), false);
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
