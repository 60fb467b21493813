// `getAsync` and `start` accept every chain that `get` and `validate` accept.
import { assertEquals } from "@std/assert";
import { all, defineScope, get, optional, props, useAsyncFactory, useFactory } from "../../mod.ts";
import { validate } from "../../mod.ts";
import { assertFails, assertFailsAsync, wire } from "../support/container.ts";

const PerJob = defineScope("job");
const next = (value) => value + 1;

/** Each registers `key` as one more than `below`. */
const LINKS = {
  "plain keys": (rc, key, below) => rc.setRule(key, useFactory(next, [below])),
  "optional()": (rc, key, below) => rc.setRule(key, useFactory(next, [optional(below)])),
  "props()": (rc, key, below) =>
    rc.setRule(key, useFactory(({ value }) => next(value), [props({ value: below })])),
  "transients": (rc, key, below) =>
    rc.setRule(key, useFactory(next, [below]), { lifetime: "transient" }),
  "scoped keys": (rc, key, below) =>
    rc.setRule(key, useFactory(next, [below]), { lifetime: PerJob }),
  "wrapped aliases": (rc, key, below) =>
    rc.setRule(key, get(below)).wrapRule(key, (_, value) => next(value)),
  "keys with hooks": (rc, key, below) =>
    rc.setRule(key, useFactory(next, [below]), { init() {}, dispose() {} })
      .setTransformRule(key, () => {}),
};

function chain(length, link, end) {
  return wire((rc) => {
    rc.setRule("k1", end(() => 1, []));
    for (let i = 2; i <= length; i++) link(rc, `k${i}`, `k${i - 1}`);
  });
}

for (const [name, link] of Object.entries(LINKS)) {
  Deno.test(`get() and getAsync() build a chain of 1,000 through ${name}, and no longer`, async () => {
    const open = (length, end) => chain(length, link, end).createScope(PerJob);
    assertEquals(validate(chain(1000, link, useAsyncFactory)).problems, []);
    assertEquals(open(1000, useFactory).get("k1000"), 1000);
    assertEquals(await open(1000, useFactory).getAsync("k1000"), 1000);
    assertEquals(await open(1000, useAsyncFactory).getAsync("k1000"), 1000);
    assertFails(() => open(1001, useFactory).get("k1001"), "too-deep");
    await assertFailsAsync(() => open(1001, useAsyncFactory).getAsync("k1001"), "too-deep");
  });
}

Deno.test("getAsync() builds a chain of 1,000 entries", async () => {
  const container = wire((rc) => {
    rc.addRule("k1", useAsyncFactory(() => 1, []));
    for (let i = 2; i <= 1000; i++) {
      rc.addRule(`k${i}`, useFactory(([value]) => next(value), [all(`k${i - 1}`)]));
    }
  });
  assertEquals(await container.getAsync(all("k1000")), [1000]);
});

Deno.test("start(), release() and dispose() take a chain of 1,000 async keys in order", async () => {
  const log = [];
  const link = (rc, key, below) =>
    rc.setRule(key, useAsyncFactory(next, [optional(below)]), { dispose: (i) => log.push(i) });
  const container = chain(1000, link, useAsyncFactory);
  const descending = Array.from({ length: 999 }, (_, index) => 1000 - index);
  for (const end of [() => container.release("k1"), () => container.dispose()]) {
    await container.start();
    await end();
    assertEquals(log.splice(0), descending);
  }
});
