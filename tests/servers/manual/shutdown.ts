import { once } from "node:events";
import process from "node:process";
import { setTimeout as sleep } from "node:timers/promises";
import { server } from "./node_http.ts";
import { container } from "./wiring.ts";

await container.start();
server.listen(Number(process.env.PORT ?? 8000), "127.0.0.1");

await once(process, "SIGTERM");
await Promise.race([once(server.close(), "close"), sleep(20_000)]);
try {
  await container.dispose();
} catch (error) {
  console.error(error);
  process.exitCode = 1;
}
process.exit();
