// How the tests in this folder call the command: from source on Deno, unless
// tests/package/command_test.ts has pointed them at an installed npm package.
import { assertEquals, assertFalse, assertMatch, assertStringIncludes } from "@std/assert";
import { type Outcome, repoPath, run, scriptArgs, writeFiles } from "../support/process.ts";
import { runInSharedProcess } from "./shared_process.ts";

let installation: string | undefined;

export function useInstallation(project: string): void {
  installation = project;
}

function commandLine(): string[] {
  if (installation) return [`${installation}/node_modules/.bin/rulewire`];
  return [Deno.execPath(), ...scriptArgs(repoPath("src/cli/main.ts"))];
}

/** A user's folder, in which "@rulewire/inject" can be imported. */
export function project(files: Record<string, string | Uint8Array> = {}) {
  const path = Deno.realPathSync(Deno.makeTempDirSync({ dir: installation, prefix: "project-" }));
  writeFiles(path, files);
  function inOwnProcess(...args: string[]): Promise<Outcome> {
    const [program, ...rest] = commandLine();
    return run(program!, [...rest, ...args], { cwd: path });
  }
  return {
    path,
    read: (file: string) => Deno.readTextFileSync(`${path}/${file}`),
    rulewire: (...args: string[]) =>
      installation ? inOwnProcess(...args) : runInSharedProcess(args, path),
    /** Slower, for a test of how the process starts, ends or writes. */
    inOwnProcess,
    /** Runs a line of shell in which `$RULEWIRE` is the quoted command, ready for `eval`. */
    shell(line: string, env: Record<string, string> = {}): Promise<Outcome> {
      const RULEWIRE = commandLine().map((word) => `'${word.replaceAll("'", `'\\''`)}'`).join(" ");
      return run("bash", ["-o", "pipefail", "-c", line], { cwd: path, env: { RULEWIRE, ...env } });
    },
    [Symbol.dispose]: () => Deno.removeSync(path, { recursive: true }),
  };
}

/** Asserts exit code 2 and a message on standard error with these parts and no stack trace. */
export function assertRefused({ code, stdout, stderr }: Outcome, ...parts: (string | RegExp)[]) {
  assertEquals({ code, stdout }, { code: 2, stdout: "" }, stderr);
  for (const part of parts) {
    if (typeof part === "string") assertStringIncludes(stderr, part);
    else assertMatch(stderr, part);
  }
  assertFalse(/^ {4}at |(src|dist)\/cli|node:internal|ext:/m.test(stderr), stderr);
}

export const IMPORTS =
  `import { buildContainer, defineScope, get, lazy, overloads, token, useAsyncFactory, useFactory, useInstance } from "@rulewire/inject";`;

/** Defines the module `app`, which has no problem. */
export const CLEAN = `${IMPORTS}
class Db { constructor(url) {} }
class Users { constructor(db) {} }
class Clock {}
class Signup { constructor(users, clock) {} }
const DbUrl = token("DbUrl");
const app = (rc) => rc
  .setManifest(Signup, [Users, Clock])
  .setManifest(Users, [Db])
  .setManifest(Db, [DbUrl])
  .setManifest(Clock, [])
  .setRule(DbUrl, useInstance("postgres://secret"));
`;

/** Defines the module `app`, with four problems and constructors that say when they run. */
export const FAULTY = `${IMPORTS}
class Loud { constructor() { console.error("constructed"); } }
class Mailer extends Loud {}
class Hen extends Loud {}
class Egg extends Loud {}
class Session extends Loud {}
class Cache extends Loud {}
class Parser extends Loud {}
class Clock extends Loud {}
const app = (rc) => rc
  .setManifest(Mailer, [token("SmtpHost")])
  .setManifest(Hen, [Egg])
  .setManifest(Egg, [Hen])
  .setManifest(Session, [], { lifetime: defineScope("request", []) })
  .setManifest(Cache, [Session])
  .setManifest(Parser, overloads([Clock], [Clock, Clock]))
  .setManifest(Clock, [])
  .setRule("parser", get(Parser));
`;
