// Finds TypeScript, which is no dependency of this package. Importing this module loads it.
import { createRequire } from "node:module";
import { basename, delimiter, join } from "node:path";
import process from "node:process";
import { messageOf, UsageError } from "../../usage_error.ts";

/** The others are TypeScript 6 beside a project's own: as the refusal advises, and from its makers. */
const PACKAGES = ["typescript", "typescript6", "@typescript/typescript6"];

/** From 5.4, which made assignability public, up to the last that has this compiler API. */
const SUPPORTED = /^(5\.([4-9]|\d\d)|6\.\d+)\./;

/** A variable, because a literal in `import()` would be a dependency in the eyes of JSR. */
const FOR_DENO = "npm:typescript@6.0.3";

const PROJECT = join(process.cwd(), "package.json");
const projectVersion = installedVersion("typescript", PROJECT);

/** Whether the project's configs were written for the defaults that TypeScript had before 6. */
export const hasOldDefaults: boolean = parseInt(projectVersion ?? "") < 6;

async function load(): Promise<typeof TS> {
  for (const base of [PROJECT, ...lentByNpx(), import.meta.url]) {
    const names = [...PACKAGES, ...aliasesIn(base)];
    const name = names.find((name) => SUPPORTED.test(installedVersion(name, base) ?? ""));
    if (name) return createRequire(base)(name);
  }

  const needs = "rulewire manifest needs the compiler API of TypeScript 5.4 to 6, but";
  if ("deno" in process.versions) {
    try {
      return (await import(FOR_DENO)).default;
    } catch (error) {
      throw new UsageError(
        `${needs} Deno could not load it (${messageOf(error).split("\n")[0]}).\n` +
          `Fetch it: deno cache ${FOR_DENO}`,
      );
    }
  }
  // npm gives `tsc` to the version that it installed last, and else to the name that sorts first.
  throw new UsageError(
    projectVersion
      ? `${needs} found version ${projectVersion}.\n` +
        "Install version 6 once under another name. This command finds it, and tsc stays yours:\n" +
        "  npm install --save-dev typescript6@npm:typescript@6 && npm rebuild typescript\n" +
        "Or have npx lend it one for each run: " +
        "npx --yes --package typescript@6 -- rulewire manifest ..."
      : `${needs} it is not installed.\nInstall it: npm install --save-dev typescript@6`,
  );
}

/** `npx --package` installs outside the project, and tells where only by way of the `PATH`. */
function lentByNpx(): string[] {
  return (process.env.PATH ?? "").split(delimiter)
    .filter((folder) => basename(folder) === ".bin")
    .map((folder) => join(folder, "../../package.json"));
}

/** The other names that a package.json gives TypeScript, as in `"old": "npm:typescript@6"`. */
function aliasesIn(base: string): string[] {
  try {
    const { dependencies, devDependencies } = createRequire(base)("./package.json");
    return Object.entries<string>({ ...dependencies, ...devDependencies })
      .filter(([, source]) => source.startsWith("npm:typescript@")).map(([name]) => name);
  } catch {
    return [];
  }
}

function installedVersion(name: string, base: string): string | undefined {
  try {
    return createRequire(base)(`${name}/package.json`).version;
  } catch {
    return undefined;
  }
}

/** The compiler API. Its types are in the global namespace `TS`: see tools/typescript_api.d.ts. */
export const ts: typeof TS = await load();
