// A test runner that resets its modules, or a bundle, loads the library a second time.
import { assert, assertEquals, assertFalse, assertInstanceOf } from "@std/assert";
import { assertStrictEquals, assertStringIncludes, assertThrows } from "@std/assert";
import { cpSync } from "node:fs";
import { pathToFileURL } from "node:url";
import * as ours from "../../mod.ts";
import { assertFails, closing, fail, named, TRANSIENT, wire } from "../support/container.ts";
import { repoPath, tempFolder } from "../support/process.ts";

/** Loads the library again, after replacing a pattern in one of the files of src/keys. */
async function loadCopy(file = "role.ts", pattern = /^/, replacement = "") {
  using folder = tempFolder();
  const filter = (path) => !/[\\/]cli$/.test(path);
  cpSync(repoPath("src"), `${folder.path}/src`, { recursive: true, filter });
  cpSync(repoPath("mod.ts"), `${folder.path}/mod.ts`);
  const path = `${folder.path}/src/keys/${file}`;
  Deno.writeTextFileSync(path, Deno.readTextFileSync(path).replace(pattern, replacement));
  return await import(pathToFileURL(`${folder.path}/mod.ts`).href);
}

const theirs = await loadCopy();

Deno.test("withScope of two copies shares a scope until the last handler has settled", async () => {
  const scope = wire().createScope(ours.defineScope("job"));
  const gate = Promise.withResolvers();
  const slow = ours.withScope(() => scope)(() => gate.promise)();
  await theirs.withScope(() => scope)(() => {})();
  assertFalse(scope.disposed);
  gate.resolve();
  await slow;
  assert(scope.disposed);
});

Deno.test("a container takes the tokens, helpers and kinds of another copy", async () => {
  assert(theirs.buildContainer !== ours.buildContainer);
  const { all, get, lazy, optional, props, provider, useInstance, withParams } = theirs;
  const log = [];
  const [Page, Db] = [closing("Page", log), closing("Db", log)];
  const Port = theirs.token("Port", { default: () => 80 });
  const PerRequest = theirs.defineScope("request", ["user"]);
  const deps = ["user", props({ a: optional(Port) }), all("route"), lazy("db"), provider("id")];
  let ids = 0;
  const container = wire((rc) =>
    rc.setRule(Page, theirs.useConstructor(Page, withParams(...deps)), { lifetime: PerRequest })
      .addRule("route", useInstance("/")).setRule("db", get(Db))
      .setRule("id", () => ids++, { lifetime: PerRequest, dispose: () => log.push("id") })
      .setRule("pool", theirs.useAsyncPerKey((key) => `pool ${key}`, []))
      .setGeneralRule(theirs.useProperties({ HOME: "/root" }))
  );
  for (let round = 0; round < 100; round++) {
    const scope = container.createScope(PerRequest, round);
    const [user, options, routes, db, id] = scope.get(Page).args;
    assertEquals([user, options, routes, id()], [round, { a: 80 }, ["/"], round]);
    assertStrictEquals(db(), container.get(Db));
    await scope.dispose();
    assertEquals(log.splice(0), ["Page", "id"]);
  }
  assertEquals([await container.get("pool")("a"), container.get("HOME")], ["pool a", "/root"]);
});

Deno.test("the functions of another copy take a container", async () => {
  const Unit = named("Unit");
  const container = wire((rc) =>
    rc.setManifest(Unit, ["missing"]).setTransformRule(Unit, (_, unit) => void (unit.seen = true))
  );
  assertEquals(theirs.validate(container).problems.map(({ code }) => code), ["no-rule"]);
  assertEquals((await theirs.trialRun(container)).ok, false);
  assertEquals(theirs.getGraph(container), ours.getGraph(container));
  assertEquals(theirs.isolate(container, Unit, { fake: () => 1 }).get(Unit).args, [1]);
  assertEquals(theirs.injectInto(container, Unit, {}), { seen: true });
  const node = {};
  ours.attachContainer(node, container);
  assertStrictEquals(theirs.closestContainer({ parentNode: node }), container);
});

Deno.test("an error is an InjectError of every copy, and is wrapped by none", () => {
  const other = theirs.buildContainer();
  const error = assertThrows(() => other.get("missing"));
  assertInstanceOf(error, ours.InjectError);
  assertInstanceOf(assertThrows(() => wire().get("missing")), theirs.InjectError);
  const container = wire((rc) => rc.setRule("a", () => other.get("missing"), TRANSIENT));
  assertFails(() => container.get("a"), "no-rule", ["a", "missing"]);
});

Deno.test("instanceof InjectError accepts nothing else, and still tells its subclasses", () => {
  class Special extends ours.InjectError {}
  const mock = new Proxy({}, { get: () => () => {} });
  const strict = new Proxy({}, { get: () => fail() });
  for (const value of [new Error(), mock, strict, null, "text", ours.InjectError.prototype]) {
    assertFalse(value instanceof ours.InjectError);
  }
  assertFalse(new ours.InjectError("no-rule", "") instanceof Special);
  assertInstanceOf(new Special("no-rule", ""), Special);
  assertInstanceOf(new Special("no-rule", ""), theirs.InjectError);
});

Deno.test("an instance that passes between the containers of two copies is disposed once", async () => {
  const log = [];
  const Db = closing("Db", log);
  const other = theirs.buildContainer();
  const container = wire((rc) => rc.setRule("db", () => other.get(Db)));
  container.get("db");
  await container.dispose();
  assertEquals(log, []);
  await other.dispose();
  assertEquals(log, ["Db"]);
});

Deno.test("what another version made is refused with the words that two copies are loaded", async () => {
  const later = await loadCopy("shared_symbol.ts", /VERSION = ".*"/, 'VERSION = "99.0.0"');
  // The first release had symbols without a name.
  const first = await loadCopy("shared_symbol.ts", /Symbol\.for\(.*\)/, "Symbol()");
  for (const other of [later, first]) {
    for (
      const action of [
        () => wire().get(other.token("Port")),
        () => wire((rc) => rc.setRule("a", other.useInstance(1))),
        () => wire((rc) => rc.setManifest(named("A"), [other.lazy("a")])),
        () => wire((rc) => rc.setRule("a", fail, { lifetime: other.defineScope("job") })),
        () => wire((rc) => rc.setGeneralRule(other.useProperties({}))),
        () => ours.validate(other.buildContainer()),
      ]
    ) assertStringIncludes(assertFails(action, "invalid-rule").message, "two copies");
  }
  assertInstanceOf(assertThrows(() => later.buildContainer().get("a")), ours.InjectError);
  for (const value of [{}, wire(), ours.lazy("a")]) {
    const { message } = assertFails(() => wire((rc) => rc.setRule("a", value)), "invalid-rule");
    assertFalse(message.includes("two copies"));
  }
});
