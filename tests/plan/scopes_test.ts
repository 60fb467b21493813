import { assertEquals, assertNotStrictEquals, assertStrictEquals } from "@std/assert";
import { assertStringIncludes } from "@std/assert";
import { AsyncLocalStorage } from "node:async_hooks";
import {
  all,
  conventionRule,
  defineScope,
  get,
  lazy,
  optional,
  provider,
  token,
} from "../../mod.ts";
import { useFactory, useInstance, useSoleConstructor } from "../../mod.ts";
import { assertFails, closing, named, tick, TRANSIENT } from "../support/container.ts";
import { wire, wireWith } from "../support/container.ts";

const [User, Url] = [token("User"), token("Url")];
const PerLogin = defineScope("login", [User]);
const PerRequest = defineScope("request", [Url]);
const [LOGIN, REQUEST] = [{ lifetime: PerLogin }, { lifetime: PerRequest }];

Deno.test("a scoped key has one instance per scope, built from that scope's inputs", () => {
  const [Session, Db] = [named("Session"), named("Db")];
  const container = wire((rc) => rc.setManifest(Session, [Url, Db], REQUEST));
  for (const url of ["/a", "/b", undefined, 0]) {
    const scope = container.createScope(PerRequest, url);
    assertStrictEquals(scope.get(Session), scope.get(Session));
    assertEquals([scope.get(Url), ...scope.get(Session).args], [url, url, container.get(Db)]);
  }
  assertEquals([Session.made, Db.made], [4, 1]);
});

Deno.test("a scope takes several inputs, in the order of its kind", () => {
  const PerCall = defineScope("call", [Url, "method", Request]);
  const scope = wire().createScope(PerCall, "/a", "GET", "request");
  assertEquals([Request, "method", Url].map((key) => scope.get(key)), ["request", "GET", "/a"]);
});

Deno.test("a scoped undefined is built once", () => {
  let calls = 0;
  const container = wire((rc) => rc.setRule("a", useFactory(() => void calls++, []), REQUEST));
  const scope = container.createScope(PerRequest, "/");
  assertEquals([scope.get("a"), scope.get("a"), calls], [undefined, undefined, 1]);
});

Deno.test("nested scopes see their ancestors, and the nearest of a kind owns its keys", () => {
  const [Account, Page, Job] = ["Account", "Page", "Job"].map(named);
  const login = wire((rc) =>
    rc.setManifest(Account, [User], LOGIN).setManifest(Page, [Account, Url, User], REQUEST)
      .setManifest(Job, [Page], TRANSIENT)
  ).createScope(PerLogin, "admin");
  const outer = login.createScope(PerRequest, "/outer");
  const inner = outer.createScope(PerRequest, "/inner");
  assertEquals(inner.get(Job).args[0].args.slice(1), ["/inner", "admin"]);
  assertEquals(outer.get(Job).args[0].args.slice(1), ["/outer", "admin"]);
  assertStrictEquals(inner.get(Page).args[0], login.get(Account));
  assertStrictEquals(outer.createScope(PerLogin, "guest").get(Page), outer.get(Page));
  assertEquals(Account.made, 1);
});

Deno.test("an outer scope's instance cannot reach into an inner scope", () => {
  const Account = named("Account");
  const login = wire((rc) =>
    rc.setManifest(Account, ["page"], LOGIN).setRule("page", useFactory(() => 1, []), REQUEST)
  )
    .createScope(PerLogin, "admin");
  const error = assertFails(() => login.createScope(PerRequest, "/").get(Account), "captive");
  assertStringIncludes(error.message, 'Account is in scope "login" and would outlive page');
  assertFails(() => login.get(Account), "no-scope", ["Account", "page"]);
});

Deno.test("a singleton that reaches a scoped key or an input is captive, by any way", () => {
  const rules = [
    (key) => useFactory(() => 1, [key]),
    (key) => useFactory(() => 1, [optional(key)]),
    (key) => useFactory(() => 1, [lazy(key)]),
    (key) => useFactory(() => 1, [provider(key)]),
    (key) => (c) => c.get(key),
  ];
  for (const rule of rules) {
    for (const key of ["session", Url, "transient", "alias"]) {
      const container = wire((rc) =>
        rc.setRule("session", () => 1, REQUEST).setRule("alias", get("session"))
          .setRule("transient", useFactory(() => 1, ["session"]), TRANSIENT).setRule(
            "cache",
            rule(key),
          )
      );
      const scope = container.createScope(PerRequest, "/");
      scope.get(key);
      assertEquals(assertFails(() => scope.get("cache"), "captive").path[0], "cache");
      assertFails(() => container.get("cache"), "captive");
    }
  }
});

Deno.test("a singleton is captive through a transform, an entry and a lazy lambda too", () => {
  const scope = wire((rc) =>
    rc.addRule("entry", () => 1, REQUEST).setRule("lambda", (c) => c.get(Url), TRANSIENT)
      .setRule("a", () => 1).setTransformRule("a", (c) => c.get(Url))
      .setRule("b", useFactory(() => 1, [all("entry")]))
      .setRule("c", useFactory((later) => later, [lazy("lambda")]))
  ).createScope(PerRequest, "/");
  assertFails(() => scope.get("a"), "captive", ["a", "Url"]);
  assertFails(() => scope.get("b"), "captive", ["b", "entry"]);
  assertFails(scope.get("c"), "captive", ["c", "lambda", "Url"]);
});

Deno.test("a scoped key or an input outside its scope is no-scope", () => {
  const Job = named("Job");
  const container = wire((rc) =>
    rc.setRule("session", useFactory(() => 1, []), REQUEST).setManifest(Job, [Url], TRANSIENT)
  );
  for (const where of [container, container.createScope(PerLogin, "admin")]) {
    assertFails(() => where.get("session"), "no-scope", ["session"]);
    assertFails(() => where.get(Job), "no-scope", ["Job", "Url"]);
    assertFails(() => where.get(optional(Url)), "no-scope");
  }
});

Deno.test("a container learns a kind from a lifetime or from createScope()", () => {
  const modules = [
    (rc) => rc.setManifest(named("A"), [], REQUEST),
    (rc) => rc.addRule("a", () => 1, REQUEST),
    (rc) => rc.setGeneralRule(conventionRule(() => undefined, REQUEST)),
  ];
  for (const module of modules) assertFails(() => wire(module).get(Url), "no-scope");
  const container = wire();
  assertFails(() => container.get(Url), "no-rule");
  assertEquals(container.createScope(PerRequest, "/").get(Url), "/");
  assertFails(() => container.get(Url), "no-scope");
});

Deno.test("two kinds may share an input, and the nearest scope supplies it", () => {
  const PerSocket = defineScope("socket", [User, Url]);
  const container = wire((rc) => rc.setRule("a", () => 1, REQUEST));
  const socket = container.createScope(PerSocket, "admin", "/socket");
  assertEquals([socket.get(Url), socket.createScope(PerRequest, "/a").get(Url)], ["/socket", "/a"]);
  const error = assertFails(() => container.get(Url), "no-scope");
  assertStringIncludes(error.message, 'scope "request" or "socket"');
});

Deno.test("an input's own rule or default supplies it outside its scopes", () => {
  const Locale = token("Locale", { default: () => "en" });
  const PerCall = defineScope("call", [Url, Locale]);
  const container = wire((rc) => rc.setRule(Url, useInstance("/home")));
  const scope = container.createScope(PerCall, "/a", "fr");
  assertEquals([scope.get(Url), scope.get(Locale)], ["/a", "fr"]);
  assertEquals([container.get(Url), container.get(Locale)], ["/home", "en"]);
});

Deno.test("a scope that is open sees a later apply", () => {
  const container = wire();
  const scope = container.createScope(PerRequest, "/a");
  const Session = named("Session");
  container.apply((rc) => rc.setManifest(Session, [Url], REQUEST));
  assertEquals(scope.get(Session).args, ["/a"]);
  assertStrictEquals(scope.get(Session), scope.get(Session));
});

Deno.test("lazy() and provider() stay with the scope of their holder", () => {
  const Page = named("Page");
  const container = wire((rc) => rc.setManifest(Page, [lazy(Url), provider(Url)], REQUEST));
  const [a, b] = ["/a", "/b"].map((url) => container.createScope(PerRequest, url));
  const calls = [...a.get(Page).args, ...b.get(Page).args];
  assertEquals(calls.map((call) => call()), ["/a", "/a", "/b", "/b"]);
  a.disposeSync();
  assertFails(calls[1], "disposed");
});

Deno.test("scopeFor() gives the same scope for the same object, until it is disposed", () => {
  const container = wire();
  const [user, other] = [{}, {}];
  const scope = container.scopeFor(PerLogin, user);
  assertStrictEquals(container.scopeFor(PerLogin, user), scope);
  assertStrictEquals(scope.get(User), user);
  assertNotStrictEquals(container.scopeFor(PerLogin, other), scope);
  assertNotStrictEquals(container.scopeFor(PerRequest, user), scope);
  scope.disposeSync();
  assertStrictEquals(container.scopeFor(PerLogin, user).get(User), user);
});

Deno.test("currentScope lets a singleton's provider follow the running request", async () => {
  const storage = new AsyncLocalStorage();
  const log = [];
  const [Logger, Line] = [named("Logger"), closing("Line", log)];
  const container = wireWith(
    { currentScope: () => storage.getStore() },
    (rc) =>
      rc.setManifest(Logger, [provider(Url), provider("line"), provider("lambda")])
        .setRule("line", useSoleConstructor(Line)).setManifest(Line, [Url], TRANSIENT)
        .setRule("lambda", (c) => c.get(Url), TRANSIENT).setRule("a", () => 1, REQUEST),
  );
  const [url, line, lambda] = container.get(Logger).args;
  const seen = await Promise.all(["/a", "/b"].map(async (path) => {
    await using scope = container.createScope(PerRequest, path);
    return await storage.run(scope, () => tick().then(() => [url(), line().args[0], lambda()]));
  }));
  assertEquals(seen, [["/a", "/a", "/a"], ["/b", "/b", "/b"]]);
  assertEquals(log, ["Line", "Line"]);
  assertFails(url, "no-scope", ["Logger", "Url"]);
});

Deno.test("a scope's disposers can log through a singleton that follows the request", async () => {
  const lines = [];
  const container = wireWith(
    { currentScope: () => scope },
    (rc) =>
      rc.setRule("log", useFactory((url) => () => lines.push(url()), [provider(Url)]))
        .setRule("tx", useFactory((log) => ({ [Symbol.dispose]: log }), ["log"]), REQUEST),
  );
  const scope = container.createScope(PerRequest, "/a");
  scope.get("tx");
  await scope.dispose();
  assertEquals(lines, ["/a"]);
});

Deno.test("currentScope does not excuse a lazy, a disposed scope or another container's", () => {
  let current;
  const options = { currentScope: () => current };
  const module = (rc) =>
    rc.setRule("a", () => 1, REQUEST).setRule("lazy", useFactory(() => 1, [lazy(Url)]))
      .setRule("url", useFactory((url) => url, [provider(Url)]))
      .setRule("one", useFactory((one) => one, [provider(useInstance(1))]));
  const container = wireWith(options, module);
  current = container.createScope(PerRequest, "/a");
  assertFails(() => container.get("lazy"), "captive");
  current.disposeSync();
  assertFails(container.get("url"), "disposed");
  assertEquals(container.get("one")(), 1);
  current = wireWith(options, module).createScope(PerRequest, "/other");
  assertFails(container.get("url"), "no-scope");
});

Deno.test("a key that is built can still become an input, and keeps its instance outside", () => {
  const Locale = token("Locale", { default: () => ["en"] });
  const container = wire();
  const english = container.get(Locale);
  assertEquals(container.createScope(defineScope("call", [Locale]), "fr").get(Locale), "fr");
  assertStrictEquals(container.get(Locale), english);
});

Deno.test("a hidden scoped key is captive through transients of an outer scope's instance", () => {
  const login = wire((rc) =>
    rc.setRule("top", useFactory(() => 1, ["account"]), TRANSIENT).setRule(
      "account",
      useFactory(() => 1, ["step"]),
      LOGIN,
    )
      .setRule("step", useFactory(() => 1, ["page"]), TRANSIENT).setRule("page", () => 1, REQUEST)
      .setRule("cache", useFactory(() => 1, [lazy("loop")]))
      .setRule("loop", useFactory(() => 1, [lazy("loop"), "step"]), TRANSIENT)
  ).createScope(PerLogin, "admin");
  const error = assertFails(() => login.createScope(PerRequest, "/").get("top"), "captive");
  assertStringIncludes(error.message, 'account is in scope "login" and would outlive page');
  const lazily = assertFails(() => login.get("cache"), "captive", [
    "cache",
    "loop",
    "step",
    "page",
  ]);
  assertStringIncludes(lazily.message, "would outlive page");
});

Deno.test("an input's rule may change while scopes are open, and applies to the next scope", () => {
  const log = [];
  const container = wire();
  const first = container.createScope(PerRequest, "/a");
  first.get(Url);
  container.apply((rc) => rc.setRule(Url, () => "/", { dispose: (url) => log.push(url) }));
  container.createScope(PerRequest, "/b");
  container.disposeSync();
  assertEquals(log, ["/b"]);
});

Deno.test("a scope counts as open until the outermost one is disposed", () => {
  const container = wire((rc) => rc.setRule("account", () => 1, LOGIN));
  const change = () => container.apply((rc) => rc.setRule("account", () => 2));
  const login = container.createScope(PerLogin, "admin");
  login.get("account");
  login.createScope(PerRequest, "/a").disposeSync();
  login.createScope(PerRequest, "/b");
  assertStringIncludes(
    assertFails(change, "already-built").message,
    "dispose every open scope first",
  );
  login.disposeSync();
  assertEquals(change().createScope(PerLogin, "admin").get("account"), 2);
});
