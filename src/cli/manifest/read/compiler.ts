// Finds TypeScript, which is no dependency of this package. Importing this module loads it.
import { createRequire } from "node:module";
import { join } from "node:path";
import process from "node:process";
import { messageOf, UsageError } from "../../usage_error.ts";

/** The second is TypeScript 6 under a name that can be installed beside any other version. */
const PACKAGES = ["typescript", "@typescript/typescript6"];

/** A variable, because a literal in `import()` would be a dependency in the eyes of JSR. */
const FOR_DENO = "npm:typescript@6.0.3";

async function load(): Promise<typeof TS> {
  let otherVersion: string | undefined;
  for (const base of [join(process.cwd(), "package.json"), import.meta.url]) {
    for (const name of PACKAGES) {
      const version = installedVersion(name, base);
      if (version?.startsWith("6.")) return createRequire(base)(name);
      otherVersion ??= version;
    }
  }

  const onDeno = "deno" in process.versions;
  let state = otherVersion ? `found version ${otherVersion}` : "it is not installed";
  if (onDeno) {
    try {
      return (await import(FOR_DENO)).default;
    } catch (error) {
      if (!otherVersion) state = `Deno could not load it (${messageOf(error).split("\n")[0]})`;
    }
  }
  const install = onDeno ? "deno add --dev npm:" : "npm install --save-dev ";
  throw new UsageError(
    `rulewire manifest needs the compiler API of TypeScript 6, but ${state}.\n` +
      (otherVersion
        ? `Install it beside that version: ${install}@typescript/typescript6`
        : `Install it: ${install}typescript@6`),
  );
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
