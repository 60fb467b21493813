import { readdirSync, statSync } from "node:fs";
import { join, relative, sep } from "node:path";
import { messageOf, UsageError } from "../../usage_error.ts";
import type { Footprint } from "../footprint.ts";
import { canonical } from "../paths.ts";

const SOURCE = /\.([cm]?ts|tsx)$/;

const HIDDEN = /^\.|^node_modules$/;

const TEST_FOLDER =
  /^(__)?(tests?|specs?|e2e|cypress|fixtures?|mocks?|fakes?|stubs?|testing|test[-_]?(data|utils|helpers|support))(__)?$/i;
const TEST_FILE =
  /(^(test|fakes|mocks)|[._]test|([._]|e2e-)spec|\.(e2e|fixtures?|mocks?|fakes?|stubs?|stories))\.([cm]?ts|tsx)$/;

/** The files to read, and those that their names or their folders' names mark as test code. */
export interface Sources {
  files: string[];
  skipped: string[];
}

function isTest(name: string): boolean {
  return TEST_FOLDER.test(name) || TEST_FILE.test(name);
}

/** Sorts a config's files as searching its folder would. */
export function sortOutTests(files: string[], project: string): Sources {
  const namesOf = (file: string) => relative(project, file).split(sep).filter((x) => x !== "..");
  const visible = files.filter((file) =>
    SOURCE.test(file) && !namesOf(file).some((x) => HIDDEN.test(x))
  );
  return {
    files: visible.filter((file) => !namesOf(file).some(isTest)),
    skipped: visible.filter((file) => namesOf(file).some(isTest)),
  };
}

/** The TypeScript files that the inputs name, sorted, without the file to be written. */
export function listSources(inputs: string[], out: string, footprint: Footprint): Sources {
  const [files, skipped] = [new Set<string>(), new Set<string>()];
  const folders = new Set<string>();

  function visit(path: string, into: Set<string>, isNamed = false): void {
    footprint.add(path);
    const stats = statSync(path, { throwIfNoEntry: false });
    if (stats?.isDirectory()) {
      const folder = `${into === files} ${canonical(path)}`;
      if (folders.has(folder)) return;
      folders.add(folder);
      for (const name of readdirSync(path).filter((name) => !HIDDEN.test(name))) {
        if (isTest(name)) visitTests(join(path, name));
        else visit(join(path, name), into);
      }
    } else if (stats?.isFile() && SOURCE.test(path)) {
      into.add(canonical(path));
    } else if (isNamed) {
      throw new Error(stats ? "it is not a TypeScript file" : "there is no such file or folder");
    }
  }

  function visitTests(path: string): void {
    try {
      visit(path, skipped);
    } catch {
      // Fixtures may be unreadable on purpose, and the wiring does not need them.
    }
  }

  for (const input of inputs) {
    try {
      visit(input, files, true);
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
  return { files: [...files].sort(), skipped: [...skipped].sort() };
}
