import { assertEquals } from "@std/assert";
import { defineScope, useAsyncFactory, useFactory } from "../../../mod.ts";
import { wire } from "../../support/container.ts";

Deno.test("start(roots) runs the hooks if a kind that lists a root is first opened meanwhile", async () => {
  const log = [];
  const hook = (name) => ({ start: () => void log.push(name) });
  const migrate = () => container.createScope(defineScope("transaction", ["db"]), {}).dispose();
  const container = wire((rc) =>
    rc.setRule("db", () => ({}), hook("db")).setRule("migration", useAsyncFactory(migrate, []))
      .setRule("app", useFactory(() => ({}), ["db", "migration"]), hook("app"))
  );
  await container.start(["app"]);
  assertEquals(log, ["db", "app"]);
});
