import process from "node:process";
import { printError, reserveStdout } from "../terminal.ts";
import { describeThrown } from "../thrown.ts";
import { UsageError } from "../usage_error.ts";

const CURE = "Point the command at a file that exports the wiring and does not start the program.";

/**
 * Runs work that calls the code in a user's file. That code may log, crash in the background, wait
 * for what never comes or end the process, and none of these may pass for a clean result.
 */
export async function supervise<T>(file: string, work: () => Promise<T>): Promise<T> {
  const interruption = new Promise<never>((_, reject) => {
    function crashed(error: unknown): void {
      const thrown = describeThrown(error);
      reject(new UsageError(`Code from ${file} failed in the background:\n${thrown}\n${CURE}`));
    }
    process.on("uncaughtException", crashed);
    process.on("unhandledRejection", crashed);
    process.once("beforeExit", () => {
      const problem = `Code from ${file} awaits a promise that never settles.`;
      reject(new UsageError(`${problem} Look at its top-level awaits and async factories.`));
    });
  });
  function exited(): void {
    printError(`Code from ${file} ended the process before the command was done.\n${CURE}`);
    process.exitCode = 2;
  }

  reserveStdout();
  process.on("exit", exited);
  try {
    return await Promise.race([interruption, work()]);
  } finally {
    process.off("exit", exited);
  }
}
