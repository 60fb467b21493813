import { assertEquals, assertStrictEquals, assertStringIncludes } from "@std/assert";
import {
  all,
  consumerName,
  conventionRule,
  defineScope,
  generalRule,
  get,
  lazy,
} from "../../mod.ts";
import {
  optional,
  overloads,
  props,
  provider,
  trialRun,
  useAssistedConstructor,
} from "../../mod.ts";
import { useAsyncFactory, useConstructor, useFactory, useInstance, validate } from "../../mod.ts";
import { generalTransformRule, token, useSoleConstructor, withParams } from "../../mod.ts";
import { assertFails, closing, fail, named, tick, TRANSIENT } from "../support/container.ts";
import { wire, wireWith } from "../support/container.ts";

const PerRequest = defineScope("request", ["url"]);
const REQUEST = { lifetime: PerRequest };
const needs = (...deps) => useFactory(() => 1, deps);
const summary = ({ problems }) => problems.map(({ code, path }) => `${code}: ${path.join(" ")}`);

Deno.test("validate() reports four kinds of problem in one run, as get() would, and builds nothing", () => {
  const types = ["Mailer", "Hen", "Egg", "Cache", "Session", "Parser"].map(named);
  const [Mailer, Hen, Egg, Cache, Session, Parser] = types;
  let calls = 0;
  const container = wire((rc) =>
    rc.setManifest(Mailer, ["factory", "host", "lambda"]).setManifest(Hen, [Egg]).setManifest(Egg, [
      Hen,
    ])
      .setManifest(Cache, [Session]).setManifest(Session, [], REQUEST)
      .setManifest(Parser, overloads([], ["lambda"]))
      .setRule("factory", useFactory(() => calls++, [])).setRule("lambda", () => calls++)
  );
  const report = validate(container);
  assertEquals(summary(report), [
    "no-rule: Mailer host",
    "multiple-constructors: Parser",
    "circular: Hen Egg Hen",
    "captive: Cache Session",
  ]);
  assertEquals([report.ok, report.unchecked], [false, ["lambda"]]);
  assertEquals([calls, ...types.map(({ made }) => made)], [0, 0, 0, 0, 0, 0, 0]);
  [Mailer, Parser, Hen, Cache].forEach((key, index) => {
    const { code, message } = report.problems[index];
    assertEquals(assertFails(() => container.get(key), code).message, message);
  });
});

Deno.test("validate() changes nothing", () => {
  const container = wire((rc) => rc.setRule("a", needs("b")));
  assertEquals(validate(container).ok, false);
  container.apply((rc) => rc.setRule("a", needs("c")).setRule("c", useInstance(1)));
  assertEquals(validate(container), { ok: true, problems: [], unchecked: [] });
});

Deno.test("validate() gives one problem per cause", () => {
  const Hub = named("Hub");
  const container = wire((rc) =>
    rc.setRule("top", needs("a", "b")).setRule("a", needs("none", "none")).setRule(
      "b",
      needs("none", "other"),
    )
      .setManifest(Hub, ["x", "y"]).setRule("x", needs(Hub, Hub)).setRule("y", needs(Hub))
      .setRule("session", needs(), REQUEST).setRule("step", needs("session"), TRANSIENT)
      .setRule("cache", needs("step", "session")).setRule("user", needs("cache")).setRule(
        "stats",
        needs("step"),
      )
  );
  assertEquals(summary(validate(container)), [
    "no-rule: top a none",
    "no-rule: top b other",
    "circular: Hub x Hub",
    "circular: Hub y Hub",
    "captive: user cache step session",
    "captive: stats step session",
  ]);
});

Deno.test("validate() sees through forms, entries and conventions, but not general lambdas", () => {
  const container = wire((rc) =>
    rc.setRule(
      "a",
      needs(lazy("b"), provider(props({ c: "c" })), optional("absent"), "convention", "general"),
    )
      .addRule("list", needs("d"))
      .setGeneralRule(conventionRule((_, key) => key === "convention" ? get("e") : undefined))
      .setGeneralRule(generalRule((_, key) => key === "general", () => fail()))
  );
  const report = validate(container);
  assertEquals(summary(report), [
    "no-rule: a b",
    "no-rule: a c",
    "no-rule: a convention e",
    "no-rule: list d",
  ]);
  assertEquals(report.unchecked, ["general"]);
});

Deno.test("validate() with roots checks only what they reach", () => {
  const container = wire((rc) => rc.setRule("good", needs()).addRule("bad", needs("none")));
  assertEquals(validate(container, ["good", named("Clock")]).ok, true);
  assertEquals(validate(container, []).ok, true);
  assertEquals(summary(validate(container, ["missing", all("bad")])), [
    "no-rule: missing",
    "no-rule: bad none",
  ]);
});

Deno.test("validate() passes over a manifest that only serves another rule, or has no constructor", () => {
  const [Parser, Report, Store] = ["Parser", "Report", "Store"].map(named);
  const container = wire((rc) =>
    rc.setManifest(Parser, overloads([], [String])).setRule(
      "parser",
      useConstructor(Parser, withParams()),
    )
      .setManifest(Report, [String]).setRule("new", useAssistedConstructor(Report, []))
      .setManifest(Store, overloads())
  );
  assertEquals(summary(validate(container)), []);
});

Deno.test("validate() knows which cycles and scoped keys are allowed", () => {
  const module = (rc) =>
    rc.setRule("a", needs(lazy("b"))).setRule("b", needs("a", provider("b")))
      .setRule("logger", needs(provider("url"))).setRule("page", needs("url", "logger"), REQUEST);
  assertEquals(summary(validate(wire(module))), ["captive: page logger url"]);
  assertEquals(summary(validate(wireWith({ currentScope: () => undefined }, module))), []);
});

Deno.test("validate() finds a misplaced consumerName(), a lazy async transient and a throwing condition", () => {
  const container = wire((rc) =>
    rc.setRule("shared", needs(consumerName())).setRule("fine", needs(consumerName()), TRANSIENT)
      .setRule("async", useAsyncFactory(() => 1, []), TRANSIENT).setRule(
        "step",
        needs("async"),
        TRANSIENT,
      )
      .setRule("app", needs(lazy("step"))).setRule("other", needs(optional("bad")))
      .setGeneralRule(conventionRule(() => fail()))
  );
  assertEquals(summary(validate(container)), [
    "invalid-rule: shared",
    "construction-failed: other",
    "async-not-ready: app step async",
  ]);
});

Deno.test("validate() reports a chain beyond 1,000 once, unless its end is built", () => {
  const chain = (length) =>
    wire((rc) => {
      for (let i = 0; i < length; i++) rc.setRule(`k${i}`, i ? needs(`k${i - 1}`) : needs());
    });
  assertEquals(validate(chain(1000)).ok, true);
  const container = chain(1500);
  assertEquals(validate(container).problems.map(({ code }) => code), ["too-deep"]);
  assertEquals(validate(chain(1001), ["k1000"]).problems[0].path.length, 1001);
  container.get("k600");
  assertEquals(validate(container).ok, true);
});

Deno.test("validate() counts long cycles that overlap as one", () => {
  const ring = (prefix) => (rc) => {
    for (let i = 0; i < 100; i++) {
      rc.setRule(prefix + i, needs(prefix + (i + 1) % 100, ...i === 60 ? [prefix + 0] : []));
    }
  };
  const { problems } = validate(
    wire((rc) => rc.setRule("top", needs("a0", "b0")), ring("a"), ring("b")),
  );
  assertEquals(problems.map(({ path }) => [path[1], path.length]), [["a0", 102], ["b0", 102]]);
});

Deno.test("validate() checks a child with its own rules, and a parent's singleton with the parent's", () => {
  const parent = wire((rc) =>
    rc.setRule("shared", needs("theme")).setRule("button", needs("theme"), TRANSIENT)
  );
  const child = parent.createChild((rc) => rc.setRule("theme", useInstance("dark")));
  assertEquals(summary(validate(child)), ["no-rule: shared theme"]);
  assertEquals(summary(validate(parent.createChild())), ["no-rule: shared theme"]);
  parent.disposeSync();
  assertFails(() => validate(child), "disposed");
});

Deno.test("trialRun() builds everything in a fork, and disposes it", async () => {
  const log = [];
  const [Db, File, Tx, Lazy] = ["Db", "File", "Tx", "Lazy"].map((name) => closing(name, log));
  const container = wire((rc) =>
    rc.setManifest(Db, [lazy(Lazy)], { initAsync: tick }).setRule("users", (c) => c.get(Db))
      .setManifest(File, [], TRANSIENT).setManifest(Tx, [Db], REQUEST)
  );
  assertEquals(await trialRun(container), { ok: true, problems: [], unchecked: [] });
  assertEquals(log.toSorted(), ["Db", "File", "Lazy", "Tx"]);
  assertFails(() => container.get(Db), "async-not-ready");
});

Deno.test("trialRun() finds what validate() finds, and what only building shows, once each", async () => {
  const cause = new Error("refused");
  const container = wire((rc) =>
    rc.setRule("a", needs("none")).setRule("b", (c) => c.get("none"))
      .setRule("db", () => fail(cause)).setRule("users", needs("db")).setRule("orders", (c) =>
        c.get("db"))
      .setRule("hen", (c) =>
        c.get("egg")).setRule("egg", (c) => c.get("hen"))
      .setRule("session", needs(), REQUEST).setRule("cache", (c) => c.get("session"))
      .setRule("stats", needs("url"))
  );
  const report = await trialRun(container);
  assertEquals(summary(report), [
    "no-rule: a none",
    "captive: stats url",
    "construction-failed: users db",
    "circular: hen egg hen",
    "captive: cache session",
  ]);
  assertStrictEquals(report.problems[2].cause, cause);
});

Deno.test("trialRun() lists what needs a scope's input as unchecked, and checks the rest", async () => {
  const PerStep = defineScope("step");
  const container = wire((rc) =>
    rc.setRule("page", needs("url"), REQUEST).setRule("lambda", (c) => c.get("page"), TRANSIENT)
      .setRule("inner", needs("outer"), { lifetime: PerStep }).setRule(
        "outer",
        needs("more"),
        REQUEST,
      )
      .setRule("more", () => fail(), { lifetime: PerStep })
  );
  const report = await trialRun(container);
  assertEquals([summary(report), report.unchecked], [["construction-failed: inner outer more"], [
    "page",
    "lambda",
  ]]);
});

Deno.test("trialRun() of a child leaves the real parent and the running request alone", async () => {
  const log = [];
  const Db = closing("Db", log);
  const parent = wireWith(
    { currentScope: () => fail() },
    (rc) => rc.setRule("tx", needs(), REQUEST),
  );
  const child = parent.createChild((rc) =>
    rc.setRule("app", useFactory((_, tx) => tx(), [Db, provider("tx")]))
  );
  assertEquals(summary(await trialRun(child)), []);
  assertEquals([log, Db.made], [["Db"], 1]);
  parent.get(Db);
  assertEquals(Db.made, 2);
});

Deno.test("trialRun() reports a disposer that throws, and a long chain once", async () => {
  const container = wire((rc) => {
    rc.setRule("k0", needs(), { dispose: () => fail() });
    for (let i = 1; i < 1010; i++) rc.setRule(`k${i}`, needs(`k${i - 1}`));
  });
  const { problems } = await trialRun(container);
  assertEquals(problems.map(({ code }) => code), ["too-deep", "construction-failed"]);
  assertStringIncludes(problems[1].message, "Cannot dispose k0: a disposer threw");
});

Deno.test("trialRun() names the key of each disposer that throws or hangs", async () => {
  const container = wire((rc) =>
    rc.setRule("a", needs(), { dispose: () => fail() })
      .setRule("b", needs(), { ...REQUEST, dispose: () => Promise.reject("no") })
      .setRule("c", needs(), { timeout: 1, dispose: () => new Promise(() => {}) })
  );
  assertEquals(summary(await trialRun(container)).sort(), [
    "construction-failed: a",
    "construction-failed: b",
    "timed-out: c",
  ]);
});

Deno.test("declareScope() makes the inputs of a scope known before any is opened", async () => {
  class Account {
    constructor(readonly id) {}
  }
  const User = token("User");
  const PerLogin = defineScope("login", [User, Account]);
  const greeting = (rc) => rc.setRule("greeting", useFactory((a) => a, [User, Account]), TRANSIENT);
  const { problems } = validate(wire(greeting));
  assertEquals(problems.map(({ code }) => code), ["no-rule", "no-manifest"]);
  for (const { message } of problems) assertStringIncludes(message, "rc.declareScope(kind)");

  const declare = (rc) => rc.declareScope(PerLogin).declareScope(PerLogin);
  const containers = [
    wire(declare, greeting),
    wire(greeting).apply(declare),
    wire(greeting).fork(declare),
    wire(greeting).createChild(declare),
    wire(declare).createChild(greeting),
  ];
  for (const container of containers) {
    assertEquals(validate(container), { ok: true, problems: [], unchecked: [] });
    assertEquals(await trialRun(container), { ok: true, problems: [], unchecked: ["greeting"] });
    assertFails(() => container.get("greeting"), "no-scope");
    assertEquals(container.createScope(PerLogin, "root", new Account(1)).get("greeting"), "root");
  }
});

Deno.test("declareScope() shows a singleton that takes an input, and takes only a kind", () => {
  const container = wire((rc) => rc.declareScope(PerRequest).setRule("cache", needs("url")));
  assertEquals(summary(validate(container)), ["captive: cache url"]);
  for (const kind of [undefined, "request", { name: "request", inputs: [] }]) {
    assertFails(() => wire((rc) => rc.declareScope(kind)), "invalid-rule");
  }
});

Deno.test("a key with a wrapper or a transform is unchecked, and trialRun() finds its fault", async () => {
  const Clock = named("Clock");
  const ask = (c) => c.get("none");
  const cases = [
    ["a", (rc) => rc.wrapRule("a", ask)],
    ["a", (rc) => rc.setTransformRule("a", ask)],
    ["a", (rc) => rc.setTransformRule("a", ask, { deferred: true })],
    ["Clock", (rc) => rc.wrapRule(Clock, ask)],
    ["Clock", (rc) => rc.setTransformRule(Clock, ask)],
  ];
  const base = (rc) => rc.setRule("a", needs()).setRule("b", needs());
  for (const [name, hook] of cases) {
    for (const container of [wire(base, hook), wire(base).createChild(hook)]) {
      assertEquals(validate(container), { ok: true, problems: [], unchecked: [name] });
      assertEquals(validate(container, ["b"]).unchecked, []);
      assertEquals(summary(await trialRun(container)), [`no-rule: ${name} none`]);
    }
  }
  const general = (rc) => rc.setGeneralTransformRule(generalTransformRule(() => true, ask));
  assertEquals(validate(wire(base, general)).unchecked, ["a", "b"]);
});

Deno.test("trialRun() finds what a lazy() or provider() would miss, wherever it was taken", async () => {
  const Unlisted = named("Unlisted");
  for (const form of [lazy, provider]) {
    const Hidden = token("Hidden", { default: needs(form("none")) });
    const takers = {
      "a none": (c) => ({ later: c.get(form("none")) }),
      "Hidden none": (c) => c.get(Hidden),
      "a Unlisted none": (c) => c.buildWithConstructor(Unlisted, withParams(form("none"))),
      "a other": (c) => c.get(props({ later: form(props({ then: lazy("other") })) })),
      "Inner none": (c) => c.get(form(token("Inner", { default: (c) => c.get(form("none")) }))),
      "Slow none": (c) =>
        c.get(form(token("Slow", { default: useAsyncFactory(() => 1, ["none"]) }))),
    };
    for (const [path, take] of Object.entries(takers)) {
      const modules = [
        (rc) => rc.setRule("a", take),
        (rc) => rc.setRule("a", take, TRANSIENT),
        (rc) => rc.setRule("a", take, REQUEST),
        (rc) => rc.addRule("a", (c) => c.get(form(useInstance(1)))).addRule("a", take),
        (rc) => rc.setRule("a", needs()).wrapRule("a", take),
        (rc) => rc.setRule("a", needs()).setTransformRule("a", take),
      ];
      for (const module of modules) {
        assertEquals(summary(await trialRun(wire(module))), [`no-rule: ${path}`]);
      }
    }
  }
});

Deno.test("trialRun() finds what else calling a lazy() would run into, once each", async () => {
  const container = wire((rc) =>
    rc.setRule("session", needs(), REQUEST).setRule("step", (c) => c.get("session"), TRANSIENT)
      .setRule("cache", needs(lazy("step")))
      .setRule("job", useAsyncFactory(() => 1, []), TRANSIENT)
      .setRule("queue", (c) => c.get(provider("job"))).setRule("other", (c) => c.get(lazy("job")))
      .setRule("app", (c) => c.get(lazy(token("Broken", { default: () => fail() }))))
  );
  assertEquals(summary(await trialRun(container)), [
    "captive: cache step session",
    "async-not-ready: queue job",
    "construction-failed: app Broken",
  ]);
});

Deno.test("trialRun() passes the correct uses of lazy() and provider() in lambdas", async () => {
  const log = [];
  const File = closing("File", log);
  const Slow = token("Slow", { default: useAsyncFactory(() => 1, []) });
  const container = wireWith(
    { currentScope: () => undefined },
    (rc) =>
      rc.setRule("hen", (c) => c.get(lazy("egg"))).setRule("egg", (c) => c.get("hen"))
        .setRule(
          "tree",
          (c) => [c.get(provider("tree")), c.get(lazy(props({ a: "tree" })))],
          TRANSIENT,
        )
        .setRule("tx", useAsyncFactory(() => 1, []), REQUEST)
        .setRule("page", (c) => c.get(lazy("tx")), REQUEST)
        .setRule(
          "logger",
          (c) => [c.get(provider("url")), c.get(provider("tx")), c.get(lazy(Slow))],
        )
        .setManifest(File, [], TRANSIENT).setRule("files", (c) => c.get(provider(File))),
  );
  assertEquals(await trialRun(container), { ok: true, problems: [], unchecked: [] });
  assertEquals([log.length, File.made], [2, 2]);
});

Deno.test("trialRun() lists a lazy() key that needs a scope's input as unchecked", async () => {
  const Frame = named("Frame");
  const container = wire((rc) =>
    rc.setManifest(Frame, ["url"], TRANSIENT).setRule("frame", useSoleConstructor(Frame), REQUEST)
      .setRule("a", (c) => c.get(lazy(Frame)), REQUEST)
  );
  assertEquals(await trialRun(container), {
    ok: true,
    problems: [],
    unchecked: ["frame", "Frame"],
  });
});

Deno.test("trialRun() ends where lazy() leads to new keys for ever, and says so", async () => {
  const next = (c, key) => c.get(lazy(`n${Number(key.slice(1)) + 1}`));
  const container = wire((rc) =>
    rc.setRule("a", (c) => c.get("n0")).setGeneralRule(generalRule(() => true, next))
  );
  assertEquals(await trialRun(container), { ok: true, problems: [], unchecked: ["n1001"] });
});
