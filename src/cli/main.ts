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
import { runCommand } from "./commands.ts";
import { flush } from "./terminal.ts";

async function main(): Promise<never> {
  const code = await runCommand(process.argv.slice(2));
  // Exiting by hand, since a user's file may have left a timer or a socket open.
  process.exit(await flush() ? code : 2);
}

// Not awaited: Deno would blame this line for a promise of the user's that never settles.
main();
