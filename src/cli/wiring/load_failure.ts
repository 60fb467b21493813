import { readFileSync, realpathSync } from "node:fs";
import process from "node:process";
import { findTsx, isTypeScript, ON_DENO, ON_NODE, PROJECT_COMMAND } from "../runtime.ts";
import { describeThrown } from "../thrown.ts";
import { codeOf, messageOf } from "../usage_error.ts";

/** What Node says of TypeScript that it does not know, or whose types it cannot merely strip. */
const UNSUPPORTED_TYPESCRIPT = new Set<unknown>([
  "ERR_UNSUPPORTED_TYPESCRIPT_SYNTAX",
  "ERR_UNSUPPORTED_NODE_MODULES_TYPE_STRIPPING",
]);

/** What Deno says, now and in earlier versions, of a name that no import map resolves. */
const UNMAPPED_IMPORT = /" not a dependency|" not prefixed with \//;

function looksLikeUtf16(file: string): boolean {
  return readFileSync(file).subarray(0, 4).includes(0);
}

function cureFor(file: string, error: unknown): string {
  const code = codeOf(error);
  const unknownExtension = code === "ERR_UNKNOWN_FILE_EXTENSION";
  const withTsx = isTypeScript(file)
    ? "add tsx to the project with npm install --save-dev tsx, or name the compiled .js file."
    : 'install tsx and set NODE_OPTIONS="--import tsx", or import the compiled .js file.';

  if (!/\.[cm]?[jt]sx?$/.test(file)) return "Name a JavaScript or TypeScript file.";
  if (looksLikeUtf16(file)) return "The file seems to be in UTF-16. Save it as UTF-8.";
  if (UNSUPPORTED_TYPESCRIPT.has(code) || unknownExtension && /\.[cm]?tsx?"/.test(String(error))) {
    return `Node ${process.versions.node} cannot load this TypeScript by itself. Either ${withTsx}`;
  }
  if (error instanceof Error && error.name === "NotCapable") {
    return "Give Deno that permission, or all of them with -A.";
  }
  if (ON_DENO && UNMAPPED_IMPORT.test(messageOf(error))) {
    return "A global install of the command cannot see your project's import map. " +
      `In the project's folder, run: ${PROJECT_COMMAND}\n` +
      'If that is how you ran it, add the name to "imports" in deno.json.';
  }
  // Stripping types leaves imports as they are: of types, without an extension, or as `.js`.
  const unresolved = code === "ERR_MODULE_NOT_FOUND" || error instanceof SyntaxError;
  if (ON_NODE && unresolved && isTypeScript(file) && !findTsx(realpathSync(file))) {
    return `Fix that. If the file is right and only Node cannot load it, ${withTsx}`;
  }
  return "The command imports the file as any program would, so fix that first.";
}

/** Says why importing a file failed, and what to do about it. */
export function explainLoadFailure(file: string, error: unknown): string {
  return `Cannot load ${file}:\n${describeThrown(error)}\n${cureFor(file, error)}`;
}
