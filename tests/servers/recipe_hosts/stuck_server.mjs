// Runs the manual's recipe for shutdown, with a body that goes on only after SIGTERM and a disposer
// that hangs. Sends its port to the parent process.
import { journal, pace } from "compiled/app.js";
import { container } from "compiled/manual/wiring.js";
import { once } from "node:events";
import process from "node:process";
import { setTimeout as sleep } from "node:timers/promises";

const resumed = once(process, "SIGTERM").then(() => sleep(100)).then(() => console.log("resumed"));
pace.wait = () => resumed;
journal.on("log", (_id, message) => console.log(message));
container.on("built", (_key, { server }) => {
  server?.on("listening", () => process.send(server.address().port));
});

// The timer would keep the process alive, as an open socket does.
const hang = () => new Promise(() => setInterval(() => {}, 1_000));
container.apply((rc) =>
  rc.setRule("pool", () => ({}), { eager: true, dispose: () => console.log("pool closed") })
    .setRule("queue", (c) => [c.get("pool")], { eager: true, dispose: hang, timeout: 50 })
);
await import("compiled/manual/shutdown.js");
