// Starting Deno takes far longer than a command does, so one process runs the commands of a whole
// test file. It is not the tests' own, as a process has only one working folder and one console.
import { fileURLToPath } from "node:url";
import { type Outcome, scriptArgs } from "../support/process.ts";

let connection: ReturnType<typeof connect> | undefined;
let previous: Promise<unknown> = Promise.resolve();

function connect() {
  // It ends when its input does, which is when the tests do.
  const child = new Deno.Command(Deno.execPath(), {
    args: scriptArgs(fileURLToPath(import.meta.resolve("./shared_process_main.ts"))),
    stdin: "piped",
    stdout: "piped",
  }).spawn();
  const replies = child.stdout.pipeThrough(new TextDecoderStream()).getReader();
  return { requests: child.stdin.getWriter(), replies };
}

async function exchange(args: string[], cwd: string): Promise<Outcome> {
  const { requests, replies } = connection ??= connect();
  await requests.write(new TextEncoder().encode(`${JSON.stringify({ args, cwd })}\n`));
  let line = "";
  while (!line.endsWith("\n")) {
    const { done, value } = await replies.read();
    if (done) throw new Error(`The shared process ended in: rulewire ${args.join(" ")}`);
    line += value;
  }
  return JSON.parse(line);
}

/** Runs `rulewire` in a folder. A file that an earlier call has loaded is not loaded again. */
export function runInSharedProcess(args: string[], cwd: string): Promise<Outcome> {
  return previous = previous.then(() => exchange(args, cwd));
}
