import { readFileSync } from "node:fs";
import process from "node:process";
import { inspect, stripVTControlCharacters } from "node:util";
import { codeOf } from "./usage_error.ts";

const OUR_FOLDER = new URL(".", import.meta.url).href;

/** What Node says of TypeScript that it does not know, or whose types it cannot merely strip. */
const UNSUPPORTED_TYPESCRIPT = new Set<unknown>([
  "ERR_UNSUPPORTED_TYPESCRIPT_SYNTAX",
  "ERR_UNSUPPORTED_NODE_MODULES_TYPE_STRIPPING",
]);

/** The first place in a stack trace that is neither the runtime's nor the command's. */
function placeOf({ stack = "" }: Error): string | undefined {
  const places = stack.matchAll(/^\s+at (?:.*? \(|async )?((?:file:|\/|\w:\\).*:\d+:\d+)\)?$/gm);
  return [...places].map((match) => match[1]!).find((place) => !place.startsWith(OUR_FOLDER));
}

/** What was thrown and where, indented, with no stack trace. */
export function describeThrown(thrown: unknown): string {
  let text = inspect(thrown);
  if (thrown instanceof Error) {
    const place = placeOf(thrown);
    // Deno colours its own messages about modules.
    text = `${thrown.name}: ${stripVTControlCharacters(thrown.message).trimEnd()}`;
    if (place) text += `\nat ${place}`;
  }
  return text.replace(/^(?=.)/gm, "  ");
}

function looksLikeUtf16(file: string): boolean {
  return readFileSync(file).subarray(0, 4).includes(0);
}

function cureFor(file: string, error: unknown): string {
  const code = codeOf(error);
  const onNode = !process.versions.deno && !process.versions.bun;
  const withTsx = 'install tsx and set NODE_OPTIONS="--import tsx", or name the compiled .js file.';
  const unknownExtension = code === "ERR_UNKNOWN_FILE_EXTENSION";

  if (!/\.[cm]?[jt]sx?$/.test(file)) return "Name a JavaScript or TypeScript file.";
  if (looksLikeUtf16(file)) return "The file seems to be in UTF-16. Save it as UTF-8.";
  if (UNSUPPORTED_TYPESCRIPT.has(code) || unknownExtension && /\.[cm]?tsx?"/.test(String(error))) {
    return `Node ${process.versions.node} cannot load this TypeScript by itself. Either ${withTsx}`;
  }
  if (error instanceof Error && error.name === "NotCapable") {
    return "Give Deno that permission, or all of them with -A.";
  }
  // Stripping types leaves imports as they are: of types, without an extension, or as `.js`.
  const unresolved = code === "ERR_MODULE_NOT_FOUND" || error instanceof SyntaxError;
  if (onNode && unresolved && /\.[cm]?ts$/.test(file)) {
    return `Fix that. If the file is right and only Node cannot load it, ${withTsx}`;
  }
  return "The command imports the file as any program would, so fix that first.";
}

/** Says why importing a file failed, and what to do about it. */
export function explainLoadFailure(file: string, error: unknown): string {
  return `Cannot load ${file}:\n${describeThrown(error)}\n${cureFor(file, error)}`;
}
