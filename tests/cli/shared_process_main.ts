// The other end of shared_process.ts: answers each line of its input with a command's outcome.
import process from "node:process";
import { createInterface } from "node:readline";

const reply = process.stdout.write.bind(process.stdout);
let output;
for (const name of ["stdout", "stderr"]) {
  process[name].write = (text, done) => {
    output[name] += text;
    done?.();
    return true;
  };
}
// Only now, since the command keeps the `write` that it finds.
const { runCommand } = await import("../../src/cli/commands.ts");

const home = process.cwd();
for await (const line of createInterface({ input: process.stdin })) {
  const { args, cwd } = JSON.parse(line);
  output = { stdout: "", stderr: "" };
  process.chdir(cwd);
  const code = await runCommand(args);
  process.chdir(home);
  // The command listens for these until its process exits.
  for (const event of ["uncaughtException", "unhandledRejection", "beforeExit"]) {
    process.removeAllListeners(event);
  }
  reply(`${JSON.stringify({ code, ...output })}\n`);
}
