// main.ts
import { once } from "node:events";
import process from "node:process";
import { container, Port } from "./server.ts";

const terminated = once(process, "SIGTERM");
try {
  container.get(Port); // a bad setting fails here, before anything opens
  await container.start();
  await terminated;
  await container.dispose();
} catch (error) {
  console.error(error); // prints error.cause too, which is your own error
  process.exitCode = 1;
}
process.exit(); // whatever failed to close would keep the process alive
