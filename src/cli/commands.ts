import { refuseMisreadOptions } from "./arguments.ts";
import { print, printError } from "./terminal.ts";
import { UsageError } from "./usage_error.ts";
import { VERSION } from "./version.ts";

const HELP = `Usage: rulewire <command> [options]

Commands:
  check <file>          List every problem in a container's wiring
  graph <file>          Draw a container's dependencies
  manifest <files...>   Write manifests from the types of constructors

Options:
  -h, --help            Show this text, or after a command, its options
  --version             Show the version`;

/** Each is loaded only when it is asked for. */
const COMMANDS = new Map<string, () => Promise<(args: string[]) => Promise<number>>>([
  ["check", async () => (await import("./check/command.ts")).runCheck],
  ["graph", async () => (await import("./graph/command.ts")).runGraph],
  ["manifest", async () => (await import("./manifest/command.ts")).runManifest],
]);

async function dispatch([command = "", ...args]: string[]): Promise<number> {
  const load = COMMANDS.get(command);
  if (load) {
    refuseMisreadOptions(command, args);
    return (await load())(args);
  }
  switch (command) {
    case "--help":
    case "-h":
      print(HELP);
      return 0;
    case "--version":
      print(VERSION);
      return 0;
    case "":
      throw new UsageError(HELP);
    default: {
      const problem = command.startsWith("-")
        ? `Expected a command before ${command}.`
        : `Unknown command "${command}".`;
      throw new UsageError(`${problem} Run rulewire --help for the list.`);
    }
  }
}

/** Runs the subcommand that a command line names, reports a failure, and returns the exit code. */
export function runCommand(args: string[]): Promise<number> {
  return dispatch(args).catch((error) => {
    // Anything else is a bug of ours, and its stack trace is what a report needs.
    printError(error instanceof UsageError ? error.message : error?.stack ?? String(error));
    return 2;
  });
}
