import { randomUUID } from "node:crypto";
import { chmod, mkdir, realpath, rename, rm, stat, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { messageOf, UsageError } from "./usage_error.ts";

/**
 * Writes a file so that a reader sees the old text or the new, never a part. Creates missing
 * folders, follows a symbolic link, and keeps the permissions of a file that it replaces.
 */
export async function writeFileAtomically(path: string, text: string): Promise<void> {
  const existing = await stat(path).catch(() => undefined);
  if (existing && !existing.isFile()) {
    const kind = existing.isDirectory() ? "a folder" : "not a regular file";
    throw new UsageError(`Cannot write ${path}: it is ${kind}. Give --out the path of a file.`);
  }
  const target = existing ? await realpath(path) : path;
  const draft = join(dirname(target), `.rulewire-${randomUUID()}.tmp`);
  try {
    await mkdir(dirname(target), { recursive: true });
    await writeFile(draft, text, { flag: "wx" });
    if (existing) await chmod(draft, existing.mode);
    await rename(draft, target);
  } catch (error) {
    await rm(draft, { force: true }).catch(() => {});
    throw new UsageError(
      `Cannot write ${path}: ${messageOf(error)}\nGive --out a path that you can write to.`,
    );
  }
}
