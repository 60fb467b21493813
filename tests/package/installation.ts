// Installs the package as a user would, into projects outside the checkout.
import { assertEquals } from "@std/assert";
import { join } from "node:path";
import { type Outcome, repoPath, run, tempFolder, writeFiles } from "../support/process.ts";

/** Waits for a program that must succeed, and returns what it printed. */
export async function succeed(running: Promise<Outcome>): Promise<string> {
  const { code, stdout, stderr } = await running;
  assertEquals(code, 0, stdout + stderr);
  return stdout;
}

/** A folder that lasts until the test file is done. */
export function lastingFolder(): string {
  const folder = tempFolder();
  addEventListener("unload", () => folder[Symbol.dispose]());
  return folder.path;
}

/** The path of a package installed for these checks. */
export function checker(path: string): string {
  return repoPath(`tools/checks/node_modules/${path}`);
}

/** Builds and packs the package, and returns the tarball's path. */
export async function pack(): Promise<string> {
  const folder = lastingFolder();
  const args = ["pack", "--pack-destination", folder];
  await succeed(run("npm", args, { cwd: repoPath() }));
  const [{ name }] = Deno.readDirSync(folder);
  return join(folder, name);
}

/** Makes a project that has installed `source`, a tarball or a URL, and returns its path. */
export async function install(source: string): Promise<string> {
  const cwd = lastingFolder();
  writeFiles(cwd, { "package.json": `{ "name": "user", "private": true, "type": "module" }` });
  // Without this flag, npm 12 refuses a git URL.
  const flags = source.startsWith("git+") ? ["--allow-git=all"] : [];
  await succeed(run("npm", ["install", "--no-audit", "--no-fund", ...flags, source], { cwd }));
  return cwd;
}

/** Commits the work tree, as it is now, to a repository of its own, and returns that one's path. */
export async function snapshot(): Promise<string> {
  const cwd = lastingFolder();
  const list = ["ls-files", "-z", "--cached", "--others", "--exclude-standard"];
  const names = (await succeed(run("git", list, { cwd: repoPath() }))).split("\0").slice(0, -1);
  for (const name of names) writeFiles(cwd, { [name]: Deno.readFileSync(repoPath(name)) });
  const settings = ["user.name=test", "user.email=test@example.invalid", "commit.gpgsign=false"];
  for (const args of [["init"], ["add", "."], ["commit", "--message", "Snapshot"]]) {
    await succeed(run("git", [...settings.flatMap((line) => ["-c", line]), ...args], { cwd }));
  }
  return cwd;
}
