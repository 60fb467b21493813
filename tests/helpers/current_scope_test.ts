import { assert, assertEquals, assertFalse, assertStringIncludes, assertThrows } from "@std/assert";
import { AsyncLocalStorage } from "node:async_hooks";
import { defineScope, provider, token, useFactory, useInstance, withScope } from "../../mod.ts";
import { assertFails, closing, named, tick, TRANSIENT } from "../support/container.ts";
import { wire, wireWith } from "../support/container.ts";
import { gate, slowResource } from "../support/gates.ts";

const RequestId = token("RequestId", { default: useInstance("-") });
const User = token("User");
const PerRequest = defineScope("request", [RequestId, User]);

/** A container with a current scope, and a singleton's provider of the dependency. */
function following(dependency, module = (rc) => rc) {
  const storage = new AsyncLocalStorage();
  const Logger = named("Logger");
  const container = wireWith(
    { currentScope: () => storage.getStore() },
    module,
    (rc) => rc.setManifest(Logger, [provider(dependency)]),
  );
  const [provide] = container.get(Logger).args;
  const open = (id = "r-1") => container.createScope(PerRequest, id, "ann");
  return { container, storage, provide, open, provideIn: (scope) => storage.run(scope, provide) };
}

Deno.test("disposed is true from the start of disposal", async () => {
  const slow = gate();
  const container = wire((rc) =>
    rc.setRule("file", () => slowResource("file", [], slow), { lifetime: PerRequest })
  );
  const [scope, idle] = [1, 2].map((id) => container.createScope(PerRequest, id, "ann"));
  scope.get("file");
  assertEquals([container.disposed, scope.disposed, idle.disposed], [false, false, false]);

  const disposals = [scope.dispose(), idle.dispose()];
  assertEquals([container.disposed, scope.disposed, idle.disposed], [false, true, true]);
  container.on("disposing", () => assert(container.disposed));
  disposals.push(container.dispose());
  assert(container.disposed);
  slow.open();
  await Promise.all(disposals);
  assertEquals([container.disposed, scope.disposed, idle.disposed], [true, true, true]);
});

Deno.test("disposed is true for all inside what is disposed, and not for a fork", () => {
  const container = wire();
  const scope = container.createScope(PerRequest, "r-1", "ann");
  const inside = [scope, scope.createScope(defineScope("step", [])), container.createChild()];
  const fork = container.fork();
  container.disposeSync();
  assertEquals([...inside, fork].map(({ disposed }) => disposed), [true, true, true, false]);
});

Deno.test("disposed stays false after a release and after a refused disposeSync()", async () => {
  const container = wire((rc) => rc.setRule("file", () => ({ async [Symbol.asyncDispose]() {} })));
  container.get("file");
  assertThrows(() => container.disposeSync());
  await container.release("file");
  assertFalse(container.disposed);
});

Deno.test("once the current scope is disposed, a provider falls back on a default or a rule", async () => {
  const cases = [
    [following(RequestId), "r-1", "-"],
    [following(User, (rc) => rc.setRule(User, useInstance("nobody"))), "ann", "nobody"],
    [
      following(
        "tag",
        (rc) => rc.setRule("tag", useFactory((id) => `#${id}`, [RequestId]), TRANSIENT),
      ),
      "#r-1",
      "#-",
    ],
    [following("tag", (rc) => rc.setRule("tag", (c) => c.get(RequestId), TRANSIENT)), "r-1", "-"],
  ];
  for (const [{ open, provide, provideIn }, during, after] of cases) {
    const scope = open();
    assertEquals(provideIn(scope), during);
    await scope.dispose();
    assertEquals([provideIn(scope), provide(), provideIn(open())], [after, after, during]);
  }
});

Deno.test("with nothing to fall back on, the provider throws disposed, with its path", async () => {
  const [Session, Audit] = [named("Session"), named("Audit")];
  const module = (rc) =>
    rc.setManifest(Session, [], { lifetime: PerRequest }).setManifest(Audit, [Session], TRANSIENT);
  for (
    const [key, path] of [[User, ["User"]], [Session, ["Session"]], [Audit, ["Audit", "Session"]]]
  ) {
    const { open, provide, provideIn } = following(key, module);
    const scope = open();
    provideIn(scope);
    await scope.dispose();
    const { message } = assertFails(() => provideIn(scope), "disposed", ["Logger", ...path]);
    assertStringIncludes(message, `scope "request" is disposed`);
    assertFails(provide, "no-scope", ["Logger", ...path]);
  }
});

Deno.test("a current scope inside one that is disposed counts as none too", async () => {
  const { open, provideIn } = following(RequestId);
  const outer = open();
  const inner = outer.createScope(defineScope("step", []));
  assertEquals(provideIn(inner), "r-1");
  await outer.dispose();
  assertEquals(provideIn(inner), "-");
});

Deno.test("there is no fall-back once the provider's own container is disposed", async () => {
  const { container, open, provideIn } = following(RequestId);
  const scope = open();
  await container.dispose();
  assertFails(() => provideIn(scope), "disposed");
});

Deno.test("a logger has the request's id in the handler and its disposers, and the default after", async () => {
  const log = [];
  const later = gate();
  const { storage, provide, open } = following(RequestId, (rc) =>
    rc.setRule("file", () => ({}), {
      lifetime: PerRequest,
      dispose: () => tick().then(() => void log.push(`disposer ${provide()}`)),
    }));
  await withScope(open, { storage })((scope) => {
    scope.get("file");
    log.push(`handler ${provide()}`);
    later.wait().then(() => log.push(`timer ${provide()}`));
  })("r-7");
  later.open();
  await tick();
  assertEquals(log, ["handler r-7", "disposer r-7", "timer -"]);
});

Deno.test("provider(transient) follows the request when only a wrapper or a transform reads it", () => {
  const Id = token("Id", { default: useInstance("-") });
  const PerCall = defineScope("call", [Id]);
  const log = [];
  const Client = closing("Client", log);
  const hooks = [
    (rc) => rc.wrapRule(Client, (c, client) => Object.assign(client, { id: c.get(Id) })),
    (rc) => rc.setTransformRule(Client, (c, client) => client.id = c.get(Id)),
  ];
  for (const hook of hooks) {
    let current = undefined;
    const container = wireWith(
      { currentScope: () => current },
      hook,
      (rc) =>
        rc.setManifest(Client, [], { lifetime: "transient" })
          .setRule("newClient", useFactory((newClient) => newClient, [provider(Client)])),
    );
    const newClient = container.get("newClient");
    assertEquals(newClient().id, "-");
    current = container.createScope(PerCall, "first");
    assertEquals(newClient().id, "first");

    // The request owns what was made in it, and the singleton what was made outside of one.
    current.disposeSync();
    assertEquals(log.splice(0), ["Client"]);
    container.disposeSync();
    assertEquals(log.splice(0), ["Client"]);
  }
});

Deno.test("with no current scope, a singleton owns the transient that its provider makes", () => {
  const log = [];
  const File = closing("File", log);
  const container = wireWith(
    { currentScope: () => undefined },
    (rc) =>
      rc.setRule("file", () => new File(), TRANSIENT)
        .setRule("open", useFactory((open) => open, [provider("file")])),
  );
  container.get("open")();
  container.disposeSync();
  assertEquals(log, ["File"]);
});

Deno.test("a provider of an input does not follow a scope that does not supply it", () => {
  const log = [];
  const File = closing("File", log);
  const container = wireWith(
    { currentScope: () => scope },
    (rc) =>
      rc.declareScope(defineScope("upload", [File])).setManifest(File, [], TRANSIENT)
        .setRule("open", useFactory((open) => open, [provider(File)])),
  );
  const scope = container.createScope(defineScope("job"));
  container.get("open")();
  scope.disposeSync();
  assertEquals(log, []);
  container.disposeSync();
  assertEquals(log, ["File"]);
});
