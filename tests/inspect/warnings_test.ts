import { assertEquals, assertFalse, assertStringIncludes } from "@std/assert";
import {
  all,
  defineScope,
  findWarnings,
  get,
  lazy,
  optional,
  overloads,
  props,
} from "../../mod.ts";
import { provider, token, useAssistedConstructor, useAsyncFactory, useFactory } from "../../mod.ts";
import { useInstance, useSoleConstructor } from "../../mod.ts";
import { assertFails, fail, named, TRANSIENT, wire, wireWith } from "../support/container.ts";

const needs = (...deps) => useFactory(() => 1, deps);
const summary = (container, roots?) =>
  findWarnings(container, roots).map(({ code, path }) => `${code}: ${path.join(" ")}`);
const linesOf = (container, roots?) =>
  findWarnings(container, roots).flatMap(({ message }) => message.split("\n"));

const [Clock, OtherClock, Signup] = ["Clock", "Clock", "Signup"].map(named);
const User = token("User", { default: useInstance("nobody") });
const PerRequest = defineScope("request", [User]);
const scopes = (rc) => rc.declareScope(PerRequest);

Deno.test("twin-class has its whole message, and either cure ends it", () => {
  const time = (rc) => rc.setManifest(OtherClock, []);
  const app = (rc) => rc.setManifest(Signup, [Clock]);
  assertEquals(linesOf(wire(time, app)), [
    'Class "Clock" is not registered, but a different class of that name is in module "time" [twin-class]',
    "  Signup",
    '  └ Clock  parameter 1, module "app"',
    "  Keys match by identity: import that one. If both are meant, add rc.setManifest(Clock, [])",
  ]);
  assertEquals(summary(wire(time, (rc) => rc.setManifest(Signup, [OtherClock]))), []);
  assertEquals(summary(wire(time, app, (rc) => rc.setManifest(Clock, []))), []);
});

Deno.test("twin-class sees any registration of the twin, once, and through a child", () => {
  const app = (rc) => rc.setRule("a", needs(lazy(Clock), Clock)).setRule("b", get(Clock));
  const twins = [
    (rc) => rc.setRule(OtherClock, useInstance(1)),
    (rc) => rc.addRule(OtherClock, useInstance(1)),
    (rc) => rc.setTransformRule(OtherClock, () => {}),
    (rc) => rc.declareScope(defineScope("tick", [OtherClock])),
  ];
  for (const twin of twins) {
    for (const container of [wire(app, twin), wire(app).createChild(twin)]) {
      assertEquals(summary(container), ["twin-class: a Clock"]);
    }
  }
});

Deno.test("twin-class passes over what is meant, or is no twin", () => {
  const [Nameless, OtherNameless] = ["", ""].map(named);
  const modules = [
    (rc) => rc.setRule("a", needs(Clock, OtherClock)),
    (rc) =>
      rc.setRule("a", needs(Clock)).setRule("Clock", needs()).setRule(token("Clock"), needs()),
    (rc) => rc.setRule(OtherClock, useSoleConstructor(Clock)),
    (rc) => rc.setRule("a", needs(optional(Clock))).setManifest(OtherClock, []),
    (rc) => rc.setRule("a", needs(Clock)).setRule(OtherClock, needs()).removeRule(OtherClock),
    (rc) => rc.setRule("a", needs(Nameless)).setManifest(OtherNameless, []),
  ];
  for (const module of modules) assertEquals(summary(wire(module)), []);
});

Deno.test("empty-list finds all() of a key that has a rule and no entry, and either cure ends it", () => {
  const rule = (rc) => rc.setRule("route", useInstance("/"));
  const taking = (...deps) => (rc) => rc.setRule("router", needs(...deps));
  for (const list of [all("route"), lazy(all("route")), props({ routes: all("route") })]) {
    assertEquals(summary(wire(rule, taking(list, list))), ["empty-list: router route"]);
  }
  assertEquals(summary(wire(rule), [all("route"), "route"]), ["empty-list: route"]);

  const [entry, router] = [(rc) => rc.addRule("route", useInstance("/")), taking(all("route"))];
  for (
    const modules of [[entry, router], [rule, taking("route")], [rule, entry, router], [router]]
  ) {
    assertEquals(summary(wire(...modules)), []);
  }
  assertEquals(summary(wire(entry).createChild(rule, router)), []);
});

Deno.test("kept-default has its whole message, and either cure ends it", () => {
  const app = (rc) => rc.setManifest(Signup, [Clock]).setManifest(Clock, [User], TRANSIENT);
  assertEquals(linesOf(wire(scopes, app)), [
    'Signup is a singleton, so it keeps the default of User and never sees the input of scope "request" [kept-default]',
    "  Signup    singleton",
    '  └ Clock   transient        parameter 1, module "app"',
    '    └ User  scope "request"  parameter 1, module "app"',
    "  Give Signup that scope as its lifetime, or inject provider(User) and set the container's currentScope option",
  ]);
  const scoped = (rc) => rc.setManifest(Signup, [Clock], { lifetime: PerRequest });
  assertEquals(summary(wire(app, scoped)), []);
  const following = (rc) => rc.setManifest(Clock, [provider(User)]);
  assertEquals(summary(wireWith({ currentScope() {} }, scopes, app, following)), []);
});

Deno.test("kept-default warns of just the singletons that never see the input", () => {
  const Locale = token("Locale", { default: needs(User) });
  const PerPage = defineScope("page", [User, Locale, "theme"]);
  const container = wire((rc) =>
    rc.declareScope(PerPage).setRule("theme", useInstance("dark")).setRule("alias", get(User))
      .setRule("lazy", needs(lazy(User))).setRule("provider", needs(provider(User)))
      .setRule("aliased", needs("alias")).setRule("ruled", needs("theme"))
      .setRule("above", needs("ruled")).setRule("transient", needs(User, Locale), TRANSIENT)
  );
  assertEquals(summary(container).sort(), [
    "kept-default: above ruled theme",
    "kept-default: aliased alias User",
    "kept-default: lazy User",
    "kept-default: provider User",
  ]);
  assertEquals(summary(wire((rc) => rc.setRule("no scope", needs(User)))), []);
});

Deno.test("unused names each rule, manifest and list that no root reaches", () => {
  const app = (rc) =>
    rc.setRule("app", needs("db")).setRule("db", needs()).setRule("old", needs(Clock))
      .setManifest(Clock, []).addRule("db", needs()).addRule("db", needs());
  const cure = "  Remove it, or add it to the roots";
  assertEquals(linesOf(wire(app), ["app"]), [
    'No root reaches the entries for name "db" in module "app" [unused]',
    cure,
    'No root reaches the rule for name "old" in module "app" [unused]',
    cure,
    'No root reaches the manifest for class "Clock" in module "app" [unused]',
    cure,
  ]);
  assertEquals(summary(wire(app), ["app", "old", all("db")]), []);
  assertEquals(summary(wire(app)), []);
  assertEquals(summary(wire(app), []).length, 5);
});

Deno.test("unused counts every declared way to a rule, and what start() builds", () => {
  const [Impl, Report, Store, Disk, Cache] = ["Impl", "Report", "Store", "Disk", "Cache"].map(
    named,
  );
  const Default = token("Default", { default: useSoleConstructor(Cache) });
  const NewClock = token("NewClock", { default: useAssistedConstructor(Clock, []) });
  const uses = [lazy("a"), provider("b"), optional("c"), all("list"), "impl", "new", Store, User];
  const container = wire(
    scopes,
    (rc) =>
      rc.setRule("app", needs(...uses, Default, NewClock), TRANSIENT)
        .setRule("a", needs()).setRule("b", needs()).setRule("c", needs()).addRule("list", needs())
        .setRule("impl", useSoleConstructor(Impl)).setManifest(Impl, [])
        .setRule("new", useAssistedConstructor(Report, [])).setManifest(Report, [String])
        .setManifest(Store, overloads()).setRule(Store, get(Disk)).setManifest(Disk, [])
        .setManifest(Cache, []).setManifest(Clock, []).setRule(User, useInstance("guest"))
        .setRule("metrics", needs("port"), { eager: true }).setRule("port", needs())
        .setRule("migrations", useAsyncFactory(() => 1, ["url"])).setRule("url", needs()),
  );
  const wrapping = container.createChild((rc) => rc.wrapRule("port", (_, port) => port));
  for (const one of [container, container.createChild(), wrapping]) {
    assertEquals(summary(one, ["app"]), []);
  }
});

Deno.test("unused finds a child's override that its parent's singleton does not see", () => {
  const child = wire((rc) => rc.setRule("app", needs("theme")).setRule("theme", needs()))
    .createChild((rc) => rc.setRule("theme", needs()));
  assertEquals(summary(child, ["app"]), ["unused: theme"]);
});

Deno.test("unused says if a lambda, wrapper or transform that a root reaches may hide a use", () => {
  const ask = (c) => c.get("db");
  const container = wire((rc) =>
    rc.setRule("db", needs()).setRule("a", ask).setRule("b", needs()).wrapRule("b", ask)
      .setRule("c", needs()).setTransformRule("c", ask).setRule("d", ask).setRule("plain", needs())
  );
  assertStringIncludes(
    linesOf(container, ["a", "b", "c", "d"])[1],
    "may hide a use: see a, b, c and 1 more",
  );
  assertFalse(linesOf(container, ["plain"]).join().includes("hide"));
});

Deno.test("findWarnings() looks only at what the roots reach, and takes a display name as a root", () => {
  const container = wire(
    scopes,
    (rc) => rc.setManifest(Signup, [User]).setManifest(Clock, []).addRule("list", needs()),
  );
  assertEquals(summary(container, [Clock, all("list")]), ["unused: Signup"]);
  assertEquals(summary(container, ["Signup", "Clock", "list"]), ["kept-default: Signup User"]);
});

Deno.test("findWarnings() builds nothing, changes nothing, and leaves problems to validate()", () => {
  const Guess = named("Signup");
  const container = wire((rc) =>
    rc.setRule("a", useFactory(() => fail(), [Guess, "none", "a"]), { eager: true })
      .setRule("b", () => fail()).setManifest(Signup, [])
  );
  const warnings = ["twin-class: a Signup", "unused: b", "unused: Signup"];
  assertEquals([summary(container, []), summary(container, []), Guess.made], [
    warnings,
    warnings,
    0,
  ]);
  container.apply((rc) => rc.setRule(Guess, useInstance("new")).setRule("a", get(Guess)));
  assertEquals([container.get("a"), summary(container)], ["new", []]);
});

Deno.test("findWarnings() refuses bad arguments, and a name cannot forge a line", () => {
  const container = wire((rc) => rc.setRule("a\n\u001b[2J", needs()));
  assertEquals(
    linesOf(container, [])[0],
    'No root reaches the rule for name "a\\n\\u001b[2J" [unused]',
  );
  for (const args of [[{}], [container, "a"], [container, [undefined]], [container, null]]) {
    assertFails(() => findWarnings(...args), "invalid-rule");
  }
  container.disposeSync();
  assertFails(() => findWarnings(container), "disposed");
});
