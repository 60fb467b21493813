// Runs programs as processes. A Deno child resolves bare names just as the running test does,
// be that to JSR, to the adapters or to anything else.
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import config from "../../deno.json" with { type: "json" };

export interface RunOptions {
  cwd?: string;
  /** Added to the environment, in which `NO_COLOR` is set unless it is given here. */
  env?: Record<string, string>;
}

export interface Outcome {
  code: number;
  stdout: string;
  stderr: string;
}

/** The absolute path of a file in the repository. */
export function repoPath(path = ""): string {
  return fileURLToPath(new URL(`../../${path}`, import.meta.url));
}

/** The flags that give `deno run` or `deno check` this process's imports, in any folder. */
export function denoConfigFlags(): string[] {
  const imports: Record<string, string> = {};
  for (const name of [config.name, ...Object.keys(config.imports)]) {
    // An npm package would resolve to a file in the cache, once any test has loaded it.
    const declared = (config.imports as Record<string, string>)[name];
    const target = imports[name] = declared?.startsWith("npm:")
      ? declared
      : import.meta.resolve(name);
    // Unlike deno.json, an import map reaches a package's subpaths only when told to.
    if (/^(npm|jsr):/.test(target)) imports[`${name}/`] = target.replace(/:\/?(.*)/, ":/$1/");
  }
  // Not a config file: Deno would prefer the repository's own for the files that lie there.
  const map = `data:application/json,${encodeURIComponent(JSON.stringify({ imports }))}`;
  return ["--quiet", "--no-config", "--no-lock", "--node-modules-dir=none", `--import-map=${map}`];
}

function command(program: string, args: string[], { cwd, env }: RunOptions): Deno.Command {
  return new Deno.Command(program, {
    args,
    cwd,
    env: { NO_COLOR: "1", ...env },
    stdin: "null",
    stdout: "piped",
    stderr: "piped",
  });
}

/** Runs any program to its end. */
export async function run(
  program: string,
  args: string[],
  options: RunOptions = {},
): Promise<Outcome> {
  const { code, stdout, stderr } = await command(program, args, options).output();
  const decoder = new TextDecoder();
  return { code, stdout: decoder.decode(stdout), stderr: decoder.decode(stderr) };
}

/** The arguments with which Deno runs a script with all permissions. */
export function scriptArgs(script: string, args: string[] = []): string[] {
  return ["run", "-A", ...denoConfigFlags(), script, ...args];
}

/** Runs a Deno script, given by absolute path, to its end. */
export function runScript(script: string, args?: string[], options?: RunOptions): Promise<Outcome> {
  return run(Deno.execPath(), scriptArgs(script, args), options);
}

/** Starts a Deno script with its output piped. The caller reads both streams and ends it. */
export function spawnScript(
  script: string,
  args?: string[],
  options: RunOptions = {},
): Deno.ChildProcess {
  return command(Deno.execPath(), scriptArgs(script, args), options).spawn();
}

/** Runs `rulewire` from source on Deno. */
export function runCommand(args: string[], options?: RunOptions): Promise<Outcome> {
  return runScript(repoPath("src/cli/main.ts"), args, options);
}

/** Makes a folder outside the repository that holds `files` and goes away with `using`. */
export function tempFolder(
  files: Record<string, string | Uint8Array> = {},
): { path: string } & Disposable {
  const path = Deno.realPathSync(Deno.makeTempDirSync({ prefix: "rulewire-" }));
  writeFiles(path, files);
  return { path, [Symbol.dispose]: () => Deno.removeSync(path, { recursive: true }) };
}

/** Writes files, named by relative path, under a folder. */
export function writeFiles(folder: string, files: Record<string, string | Uint8Array>): void {
  for (const [name, content] of Object.entries(files)) {
    const path = join(folder, name);
    Deno.mkdirSync(dirname(path), { recursive: true });
    if (typeof content === "string") Deno.writeTextFileSync(path, content);
    else Deno.writeFileSync(path, content);
  }
}
