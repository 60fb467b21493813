import { InjectError } from "@rulewire/inject";
import process from "node:process";
import { ConfigError } from "./platform/config.ts";
import { Config } from "./platform/module.ts";
import container, { roots } from "./wiring.ts";

function fail(error: unknown): never {
  const cause = error instanceof Error ? error.cause : undefined;
  console.error(cause instanceof ConfigError ? cause.message : error);
  // What failed to close may hold a socket, which would keep the process alive.
  process.exit(1);
}

for (const signal of ["SIGINT", "SIGTERM"]) {
  process.on(signal, () => container.dispose().catch(fail));
}

try {
  await container.start(roots[container.get(Config).ROLE]);
} catch (error) {
  // A signal during the start is no failure.
  if (!(error instanceof InjectError && error.code === "disposed")) fail(error);
}
