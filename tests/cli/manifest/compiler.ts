// Loading TypeScript and parsing its libraries takes far longer than a test's project does, so one
// process does that for all tests. It is not this one, as a process has only one working folder.
import { fileURLToPath } from "node:url";
import { type Outcome, scriptArgs } from "../../support/process.ts";

let connection: ReturnType<typeof connect> | undefined;
let previous: Promise<unknown> = Promise.resolve();

function connect() {
  const args = scriptArgs(fileURLToPath(import.meta.resolve("./compiler_process.ts")));
  // It ends when its input does, which is when the tests do.
  const child = new Deno.Command(Deno.execPath(), { args, stdin: "piped", stdout: "piped" })
    .spawn();
  return { requests: child.stdin.getWriter(), replies: child.stdout.getReader() };
}

async function exchange(request: object): Promise<Outcome> {
  const { requests, replies } = connection ??= connect();
  await requests.write(new TextEncoder().encode(`${JSON.stringify(request)}\n`));
  const decoder = new TextDecoder();
  let line = "";
  while (!line.endsWith("\n")) {
    const { done, value } = await replies.read();
    if (done) throw new Error("The compiler's process ended");
    line += decoder.decode(value, { stream: true });
  }
  return JSON.parse(line);
}

/** Runs `rulewire manifest` with these arguments, or type-checks these files, in a folder. */
export function runInCompiler(job: "manifest" | "check", args: string[], cwd: string) {
  return previous = previous.then(() => exchange({ job, args, cwd }));
}
