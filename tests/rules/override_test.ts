import { assertEquals, assertFalse, assertStringIncludes } from "@std/assert";
import { lazy, optional, token, useFactory } from "../../mod.ts";
import { assertFails, named, wire, wireWith } from "../support/container.ts";

const replace = (key) => (rc) => rc.setRule(key, () => "fake", { override: true });
const refusal = (action) => assertFails(action, "invalid-rule").message;

Deno.test("override: true replaces a class that the container builds without a manifest", () => {
  const [Signup, Clock] = ["Signup", "Clock"].map(named);
  const app = wire((rc) => rc.setManifest(Signup, [Clock]));
  assertEquals(app.fork(replace(Clock)).get(Signup).args, ["fake"]);
  assertEquals(app.createChild(replace(Clock)).get(Clock), "fake");
  assertEquals(wire(replace(Clock)).get(Clock), "fake");
});

Deno.test("override: true finds nothing to replace in a class that the container would refuse", () => {
  class Store {}
  class Disk extends Store {}
  class Client {
    constructor(readonly url: string) {}
  }
  const app = wire((rc) => rc.setManifest(Disk, []));
  for (const key of [Store, Client, Date]) {
    assertStringIncludes(refusal(() => app.fork(replace(key))), "nothing to override");
  }
  refusal(() => wireWith({ strict: true }, replace(named("Clock"))));
});

Deno.test("override: true with a stale key says that its twin is registered", () => {
  const [Signup, Clock, Cache, Queue] = ["Signup", "Clock", "Cache", "Queue"].map(named);
  const module = (rc) =>
    rc.setRule(token("Mailer"), () => 1).setRule(Symbol("Db"), () => 1)
      .setManifest(Signup, [Clock, lazy(optional(Cache))]).setRule(
        "a",
        useFactory(Array.of, [Queue]),
      );
  const app = wire(module);
  const stale = [
    token("Mailer"),
    Symbol("Db"),
    ...["Signup", "Clock", "Cache", "Queue"].map(named),
  ];
  for (const key of stale) {
    assertStringIncludes(refusal(() => app.fork(replace(key))), "keys match by identity");
    refusal(() => app.createChild(replace(key)));
  }
  const message = refusal(() => wire(module, replace(token("Mailer"))));
  assertStringIncludes(message, 'A different token "Mailer" is registered');
  refusal(() => wire(module, replace(named("Signup"))));
  assertFalse(refusal(() => app.fork(replace(token("Other")))).includes("A different"));
});

Deno.test("override: true takes a class that the wiring uses, though it has a namesake", () => {
  const [Signup, Ours, Theirs] = ["Signup", "Clock", "Clock"].map(named);
  const app = wire((rc) => rc.setManifest(Signup, [Ours]).setManifest(Theirs, []));
  assertEquals(app.fork(replace(Ours)).get(Signup).args, ["fake"]);
});
