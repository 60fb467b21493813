// What depends on the runtime that the command finds itself in.
import { createRequire } from "node:module";
import process from "node:process";
import { pathToFileURL } from "node:url";

export const ON_DENO: boolean = "deno" in process.versions;
export const ON_NODE: boolean = !ON_DENO && !("bun" in process.versions);

/** Runs the version of the command that a project depends on, from that project's folder. */
export const PROJECT_COMMAND: string = ON_DENO
  ? "deno run -A @rulewire/inject/cli"
  : "npx rulewire";

export function isTypeScript(file: string): boolean {
  return /\.([cm]?ts|tsx)$/.test(file);
}

/** The entry of the tsx that the file at this absolute path could import. */
export function findTsx(path: string): string | undefined {
  try {
    return createRequire(path).resolve("tsx");
  } catch {
    return undefined;
  }
}

/**
 * Lets Node import the TypeScript file at this absolute path, if its project has tsx. Even a Node
 * that strips types needs it for parameter properties, which most injected classes have.
 */
export async function enableTypeScript(path: string): Promise<void> {
  const tsx = ON_NODE && isTypeScript(path) ? findTsx(path) : undefined;
  if (tsx) await import(pathToFileURL(tsx).href);
}
