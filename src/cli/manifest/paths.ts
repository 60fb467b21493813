import { realpathSync } from "node:fs";
import { basename, dirname, join, relative, resolve, sep } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";

/** Forward slashes, which the compiler and import specifiers use on every system. */
export function slashed(path: string): string {
  return path.replaceAll(sep, "/");
}

/** The one name of a path, which need not exist: absolute, with links followed. */
export function canonical(path: string): string {
  const absolute = resolve(path);
  try {
    return slashed(realpathSync.native(absolute));
  } catch {
    const parent = dirname(absolute);
    return slashed(parent === absolute ? absolute : join(canonical(parent), basename(absolute)));
  }
}

/** The path of a `file:` URL. As to Deno, a `%` that starts no escape is part of the name. */
export function pathOfUrl(url: string): string {
  return slashed(fileURLToPath(url.replace(/%(?![\da-f]{2})/gi, "%25")));
}

/** A path as messages show it. */
export function displayPath(path: string): string {
  return slashed(relative(process.cwd(), path));
}

/** Orders text alike in every locale. */
export function compare(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}
