// A scope's input only shadows its key: outside its scopes, the key is what it would be without it.
import { assertEquals, assertInstanceOf, assertNotStrictEquals } from "@std/assert";
import { assertStrictEquals } from "@std/assert";
import { all, defineScope, generalRule, get, token, useAsyncFactory } from "../../mod.ts";
import { useFactory, validate } from "../../mod.ts";
import { assertFails, closing, named, TRANSIENT, wire } from "../support/container.ts";

const Db = token("Db");
const InTransaction = defineScope("transaction", [Db]);
const InSnapshot = defineScope("snapshot", [Db]);
const PerRequest = defineScope("request", []);
const declared = (rc) => rc.declareScope(InTransaction);
const needs = (...deps) => useFactory((...args) => args, deps);

Deno.test("a child shares its parent's singleton after opening a scope that shadows it", async () => {
  const root = wire((rc) => rc.setRule(Db, () => ({})).setRule("alias", get(Db)));
  const tenant = root.createChild();
  for (let round = 0; round < 2; round++) {
    for (const key of [Db, "alias"]) assertStrictEquals(tenant.get(key), root.get(key));
    await using scope = tenant.createScope(InTransaction, "tx");
    assertEquals([scope.get(Db), scope.get("alias")], ["tx", "tx"]);
  }
});

Deno.test("getAsync() awaits an input's async rule outside its scopes, and skips it inside", async () => {
  const log = [];
  const container = wire(
    declared,
    (rc) =>
      rc.setRule(Db, useAsyncFactory(() => (log.push("connect"), "pool"), []))
        .setRule("repo", needs(Db), TRANSIENT),
  );
  const scope = container.createScope(InTransaction, "tx");
  assertEquals([await scope.getAsync(Db), await scope.getAsync("repo"), log], ["tx", ["tx"], []]);
  assertEquals(await container.createScope(PerRequest).getAsync("repo"), ["pool"]);
  assertEquals([await container.getAsync(Db), log], ["pool", ["connect"]]);
});

Deno.test("a wrapper runs once on the rule's instance, and once on each scope's input", () => {
  const container = wire(
    declared,
    (rc) =>
      rc.setRule(Db, () => "pool").wrapRule(Db, (_, inner) => [inner])
        .setRule("alias", get(Db)).wrapRule("alias", (_, inner) => [inner]),
  );
  const scope = container.createScope(InTransaction, "tx");
  const read = () => [container, scope].flatMap((place) => [place.get(Db), place.get("alias")]);
  const before = read();
  assertEquals(before, [["pool"], [["pool"]], ["tx"], [["tx"]]]);
  container.createScope(InSnapshot, "snapshot");
  read().forEach((value, index) => assertStrictEquals(value, before[index]));
});

Deno.test("a shadowed singleton can be released, and its rule then replaced", async () => {
  const log = [];
  const Pool = closing("Pool", log);
  const container = wire(declared, (rc) => rc.setRule(Db, () => new Pool()));
  container.get(Db);
  assertFails(() => container.apply((rc) => rc.setRule(Db, () => "next")), "already-built");
  await container.release(Db);
  assertEquals([log, container.apply((rc) => rc.setRule(Db, () => "next")).get(Db)], [
    ["Pool"],
    "next",
  ]);
});

Deno.test("a manifest or a general rule supplies an input outside its scopes", () => {
  const Locale = named("Locale");
  const PerPage = defineScope("page", [Locale]);
  const modules = [
    (rc) => rc.setManifest(Locale, []),
    (rc) => rc.setGeneralRule(generalRule((c, key) => !c.hasRule(key), () => new Locale())),
  ];
  for (const module of modules) {
    const [early, late] = [wire(module, (rc) => rc.declareScope(PerPage)), wire(module)];
    for (const container of [early, late]) {
      const outside = container.get(Locale);
      assertInstanceOf(outside, Locale);
      assertEquals(container.createScope(PerPage, "fr").get(Locale), "fr");
      assertStrictEquals(container.get(Locale), outside);
    }
  }
});

Deno.test("an input without a rule is not guessed at, unless the guess is built already", () => {
  const [User, Cache] = [named("User"), named("Cache")];
  const PerLogin = defineScope("login", [User]);
  const early = wire((rc) => rc.declareScope(PerLogin).setManifest(Cache, [User]));
  assertEquals(validate(early).problems.map(({ code }) => code), ["captive"]);

  const root = wire();
  const guessed = root.get(User);
  for (const late of [root.createChild(), root]) {
    assertEquals(late.createScope(PerLogin, "admin").get(User), "admin");
    assertStrictEquals(late.get(User), guessed);
  }
});

Deno.test("a second kind with the same input can be opened while the first is in use", () => {
  const container = wire((rc) => rc.setRule("alias", get(Db)).addRule("all", get(Db)));
  const read = (scope) => [scope.get(Db), scope.get("alias"), ...scope.get(all("all"))];
  const transaction = container.createScope(InTransaction, "tx");
  assertEquals(read(transaction), ["tx", "tx", "tx"]);
  const snapshot = transaction.createScope(InSnapshot, "old");
  assertEquals(read(snapshot), ["old", "old", "old"]);
  assertEquals(read(snapshot.createScope(InTransaction, "new")), ["new", "new", "new"]);
  assertEquals(read(transaction), ["tx", "tx", "tx"]);
});

Deno.test("hot consumers get the input inside its scopes, and the rule's instance outside", () => {
  for (const lifetime of ["singleton", "transient", PerRequest]) {
    const container = wire((rc) =>
      rc.setRule(Db, useFactory(() => "pool", []), { lifetime })
        .setRule("repo", needs(Db), TRANSIENT)
        .setRule("handler", needs("repo", Db), { lifetime: PerRequest })
    );
    const handle = (outer) => outer.createScope(PerRequest);
    for (let round = 0; round < 100; round++) {
      assertEquals(handle(container).get("handler"), [["pool"], "pool"]);
      if (round < 50) continue;
      const transaction = container.createScope(InTransaction, round);
      assertEquals(handle(transaction).get("handler"), [[round], round]);
      assertEquals(handle(transaction).get(Db), round);
    }
  }
});

Deno.test("build() gives the input inside its scopes, and a new instance outside", () => {
  const container = wire(declared, (rc) => rc.setRule(Db, () => ({})));
  assertEquals(container.createScope(InTransaction, "tx").build(Db), "tx");
  assertNotStrictEquals(container.build(Db), container.get(Db));
});

Deno.test("an alias that is an input itself gives that, also inside a scope with its target", () => {
  const container = wire((rc) => rc.setRule("alias", get(Db)));
  const outer = container.createScope(defineScope("outer", ["alias"]), "own");
  assertEquals(outer.createScope(InTransaction, "tx").get("alias"), "own");
});
