// A café's till. It prints the receipt for an order.
import { buildContainer, type Module, useInstance } from "@rulewire/inject";
import { parseArgs } from "@std/cli/parse-args";
import { pathToFileURL } from "node:url";
import { Till } from "./app/till.ts";
import cafe, { keys } from "./wiring.ts";

const USAGE = "Usage: main.ts [items...] [--currency USD] [--override path/to/module.ts]";

try {
  const args = parseArgs(Deno.args, {
    string: ["_", "currency", "override"],
    unknown(arg, flag) {
      if (flag !== undefined) throw new Error(`Unknown option ${JSON.stringify(arg)}`);
    },
  });
  const modules: Module[] = [cafe];
  const { currency, override } = args;
  if (currency !== undefined) {
    modules.push((rc) => rc.setRule(keys.Currency, useInstance(currency)));
  }
  if (override !== undefined) modules.push((await import(pathToFileURL(override).href)).default);

  const order = args._.length > 0 ? args._.map(String) : ["coffee", "coffee", "bagel"];
  buildContainer().apply(...modules).get(Till).ringUp(order);
} catch (error) {
  console.error(`${error instanceof Error ? error.message : error}\n${USAGE}`);
  Deno.exit(2);
}
