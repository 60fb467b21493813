// What a transform gives to an instance is disposed after that instance, whichever key owns it.
import { assertEquals } from "@std/assert";
import { get, useFactory, useInstance, usePerKey } from "../../mod.ts";
import { closing, named, TRANSIENT, wire } from "../support/container.ts";
import { resource } from "../support/gates.ts";

Deno.test("an instance is disposed before what a transform on another key gave it", async () => {
  const log = [];
  const [Db, Outbox, Plain] = [closing("Db", log), closing("Outbox", log), named("Plain")];
  const dispose = () => log.push("Outbox");
  const modules = [
    (rc) => rc.setRule("mailer", get(Outbox)),
    (rc) => rc.setRule("mailer", (c) => c.get(Outbox), TRANSIENT),
    (rc) => rc.setRule("mailer", useInstance({}), { dispose }),
    (rc) => rc.setRule("value", useInstance({}), { dispose }).setRule("mailer", get("value")),
  ];
  const transform = (rc) => rc.setTransformRule("mailer", (c, mailer) => mailer.db = c.get(Db));
  for (const module of modules) {
    const container = wire(module).apply(transform);
    container.get("mailer");
    await container.dispose();
    assertEquals(log.splice(0), ["Outbox", "Db"]);
  }

  const container = wire(transform, (rc) =>
    rc.setRule("mailer", get(Plain))
      .setRule("signup", useFactory(() => resource("signup", log), [Plain])));
  container.get("signup");
  container.get("mailer");
  await container.dispose();
  assertEquals(log, ["signup", "Db"]);
});

Deno.test("a per-key result outlasts its function's consumers, though a transform has seen it", () => {
  const log = [];
  const container = wire((rc) =>
    rc.setRule("dbFor", usePerKey(() => resource("db", log), []))
      .setRule("repo", useFactory(() => resource("repo", log), ["dbFor"]))
      .setRule("db", useFactory((_repo, dbFor) => dbFor("north"), ["repo", "dbFor"]))
      .setTransformRule("db", () => {})
  );
  container.get("db");
  container.disposeSync();
  assertEquals(log, ["repo", "db"]);
});
