/**
 * The `rulewire` command. Loading this module runs it.
 *
 * ```sh
 * rulewire check wiring.ts
 * rulewire graph wiring.ts --format mermaid
 * rulewire manifest src --root App --out src/manifests.ts
 * ```
 *
 * @module
 */
import process from "node:process";
import config from "../../deno.json" with { type: "json" };
import { flush, print, printError } from "./terminal.ts";
import { UsageError } from "./usage_error.ts";

const HELP = `Usage: rulewire <command> [options]

Commands:
  manifest <files...>   Write manifests from the types of constructors

Options:
  -h, --help            Show this text, or a command's own after its name
  --version             Show the version`;

async function run([command, ...args]: string[]): Promise<number> {
  switch (command) {
    case "manifest":
      return await (await import("./manifest/command.ts")).runManifest(args);
    case "--help":
    case "-h":
      print(HELP);
      return 0;
    case "--version":
      print(config.version);
      return 0;
    case undefined:
      throw new UsageError(HELP);
    default:
      throw new UsageError(`Unknown command "${command}". Run rulewire --help for the list.`);
  }
}

const code = await run(process.argv.slice(2)).catch((error) => {
  if (!(error instanceof UsageError)) throw error;
  printError(error.message);
  return 2;
});
await flush();
process.exit(code);
