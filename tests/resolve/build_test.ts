// `build(key)` and `injectInto`: instances that the container does not store.
import { assertEquals, assertInstanceOf, assertNotStrictEquals } from "@std/assert";
import { assertStrictEquals } from "@std/assert";
import { defineScope, generalTransformRule, get, injectInto, overloads } from "../../mod.ts";
import { paramName, token, useAsyncFactory, useFactory, useInstance } from "../../mod.ts";
import {
  trialRun,
  useInterfaceImplRule,
  useSoleConstructor,
  validate,
  withParamNames,
} from "../../mod.ts";
import { useConstructor, withParams } from "../../mod.ts";
import { assertFails, closing, fail, named, wire } from "../support/container.ts";

const PerJob = defineScope("job", ["id"]);

Deno.test("build() makes a new instance of a token by any rule, and stores none", () => {
  const [Smtp, Clock] = ["Smtp", "Clock"].map(named);
  const Mailer = token("Mailer");
  for (
    const rule of [
      get(Smtp),
      get("smtp"),
      useSoleConstructor(Smtp),
      useFactory((clock) => new Smtp(clock), [Clock]),
      (c) => new Smtp(c.get(Clock)),
    ]
  ) {
    const module = (rc) => rc.setManifest(Smtp, [Clock]).setRule("smtp", get(Smtp));
    const WithDefault = token("Mailer", { default: rule });
    const container = wire(module, (rc) => rc.setRule(Mailer, rule));
    for (const where of [container, container.createChild(), container.createScope(PerJob, 1)]) {
      for (const key of [Mailer, WithDefault]) {
        const made = [where.build(key), where.get(key), where.build(key)];
        assertEquals(new Set(made).size, 3);
        for (const one of made) assertStrictEquals(one.args[0], container.get(Clock));
      }
    }
  }
});

Deno.test("build() of a token runs the hooks, transforms and wrappers that get() would", () => {
  const Smtp = named("Smtp");
  const Mailer = token("Mailer");
  const log = [];
  const note = (what) => () => void log.push(what);
  const container = wire((rc) =>
    rc.setManifest(Smtp, [], { init: note("init") }).setRule(Mailer, get(Smtp))
      .setTransformRule(Smtp, note("target")).setTransformRule(Mailer, note("alias"))
      .setGeneralTransformRule(generalTransformRule(() => true, note("general")))
      .wrapRule(Smtp, (_, inner) => ({ inner })).wrapRule(Mailer, (_, inner) => [inner])
  );
  const child = container.createChild((rc) => rc.wrapRule(Mailer, (_, inner) => [inner]));
  assertInstanceOf(container.build(Mailer)[0].inner, Smtp);
  assertInstanceOf(child.build(Mailer)[0][0].inner, Smtp);
  container.get(Mailer);
  const once = ["target", "general", "init", "alias"];
  assertEquals(log, [...once, ...once, ...once]);
});

Deno.test("build() follows the rule of an abstract class", () => {
  class Store {}
  class Disk extends Store {}
  class StoreImpl {}
  class Named {
    constructor(readonly name: string) {}
  }
  for (
    const [key, type, module] of [
      [Store, Disk, (rc) => rc.setRule(Store, get(Disk))],
      [Store, StoreImpl, (rc) => rc.setRule(Store, useSoleConstructor(StoreImpl))],
      [Store, StoreImpl, (rc) => rc.setGeneralRule(useInterfaceImplRule(StoreImpl))],
      [Store, Disk, (rc) => rc.setManifest(Store, overloads()).setRule(Store, () => new Disk())],
      [Store, Disk, (rc) => rc.setManifest(Disk, []).setRule(Store, () => new Disk())],
      [Named, Disk, (rc) => rc.setRule(Named, () => new Disk())],
    ]
  ) {
    const container = wire(module);
    assertInstanceOf(container.build(key), type);
    assertNotStrictEquals(container.build(key), container.get(key));
  }
});

Deno.test("build() constructs a class that has a constructor, whatever its rule", () => {
  const [Job, Bare, Fake] = ["Job", "Bare", "Fake"].map(named);
  const container = wire((rc) =>
    rc.setManifest(Job, []).setRule(Job, get(Fake)).setRule(Bare, () => new Fake())
  );
  assertInstanceOf(container.build(Job), Job);
  assertInstanceOf(container.build(Bare), Bare);
});

Deno.test("build() of a value or an input gives that, since there is no other", () => {
  const [Settings, Id] = [token("Settings"), token("Id")];
  const settings = {};
  const container = wire((rc) =>
    rc.setRule(Settings, useInstance(settings)).setRule(Id, get("id"))
  );
  assertStrictEquals(container.build(Settings), settings);
  assertEquals(container.createScope(PerJob, 7).build(Id), 7);
});

Deno.test("build() of a token takes parameter names, if its rule has a constructor", () => {
  const Smtp = named("Smtp");
  const [Mailer, Other] = [token("Mailer"), token("Other", { default: () => 1 })];
  const container = wire((rc) =>
    rc.setManifest(Smtp, [String]).setRule(Mailer, get(Smtp))
      .setRule(String, () => "plain").setRule("backup", () => "named")
  );
  const names = withParamNames(paramName("backup", String));
  assertEquals(container.build(Mailer, names).args, ["named"]);
  assertFails(() => container.build(Other, names), "invalid-rule", ["Other"]);
});

Deno.test("build() of a token fails as get() would", () => {
  const [Missing, Far, Ring, Slow, Own] = ["Missing", "Far", "Ring", "Slow", "Own"]
    .map((name) => token(name));
  const container = wire((rc) =>
    rc.setRule(Far, get(Missing)).setRule(Ring, get("ring")).setRule("ring", get(Ring))
      .setRule(Slow, useAsyncFactory(fail, [])).setRule(Own, (c) => c.build(Own))
  );
  assertFails(() => container.build(Missing), "no-rule", ["Missing"]);
  assertFails(() => container.build(Far), "no-rule", ["Far", "Missing"]);
  assertFails(() => container.build(Ring), "circular", ["Ring", "ring", "Ring"]);
  assertFails(() => container.build(Slow), "async-not-ready", ["Slow"]);
  assertFails(() => container.build(Own), "circular");
});

Deno.test("what build() makes of a token is its scope's to dispose, or else the caller's", async () => {
  const log = [];
  const File = token("File");
  let count = 0;
  const container = wire((rc) => rc.setRule(File, () => ++count, { dispose: (n) => log.push(n) }));
  const scope = container.createScope(PerJob, 1);
  assertEquals([container.build(File), scope.build(File)], [1, 2]);
  await container.dispose();
  assertEquals(log, [2]);
});

Deno.test("injectInto() runs the key's transforms at each call, and nothing else", async () => {
  const log = [];
  const Widget = closing("Widget", log);
  const note = (what) => (c) => void log.push(`${what} ${c.get("id")}`);
  const container = wire((rc) =>
    rc.setManifest(Widget, ["missing"], { init: fail, dispose: fail }).wrapRule(Widget, fail)
      .setRule("id", () => 0).setTransformRule("other", fail)
      .setTransformRule(Widget, note("deferred"), { deferred: true })
      .setTransformRule(Widget, note("own"))
      .setGeneralTransformRule(
        generalTransformRule((_, it) => it instanceof Widget, note("general")),
      )
  );
  const widget = new Widget();
  const scope = container.createScope(PerJob, 1);
  for (const [where, id] of [[container, 0], [container, 0], [scope, 1]]) {
    assertStrictEquals(injectInto(where, Widget, widget), widget);
    assertEquals(log.splice(0), [`own ${id}`, `general ${id}`, `deferred ${id}`]);
  }
  assertFails(() => container.get(Widget), "no-rule", ["Widget", "missing"]);
  await container.dispose();
  assertEquals(log, []);
});

Deno.test("injectInto() names the key when a transform fails, and refuses bad arguments", async () => {
  const container = wire((rc) => rc.setTransformRule("widget", (c) => c.get("missing")));
  assertFails(() => injectInto(container, "widget", {}), "no-rule", ["widget", "missing"]);
  assertEquals(injectInto(container, "unknown", { a: 1 }), { a: 1 });
  for (const args of [[{}, "a", {}], [container, 1, {}], [container, "a", null]]) {
    assertFails(() => injectInto(...args), "invalid-rule");
  }
  await container.dispose();
  assertFails(() => injectInto(container, "a", {}), "disposed");
});

Deno.test("the checks list a key that only injectInto() can use as unchecked", async () => {
  const container = wire((rc) => rc.setTransformRule("widget", (c) => c.get("missing")));
  for (const report of [validate(container), await trialRun(container)]) {
    assertEquals(report, { ok: true, problems: [], unchecked: ["widget"] });
  }
});

Deno.test("build() within a class's own rule constructs the class", () => {
  class Repo {}
  class Audited extends Repo {}
  const Cached = named("Cached");
  const extended = wire((rc) => rc.setRule(Repo, (c) => [c.build(Repo)]).setManifest(Audited, []));
  assertEquals(extended.get(Repo), [new Repo()]);
  for (const lifetime of ["singleton", "transient"]) {
    for (const first of [Repo, Cached]) {
      const container = wire((rc) =>
        rc.setRule(Repo, get(Cached)).setRule(Cached, (c) => new Cached(c.get("inner")), {
          lifetime,
        })
          .setRule("inner", (c) => c.build(Repo), { lifetime })
      );
      assertEquals(container.get(first).args, [new Repo()]);
    }
  }
});

Deno.test("build() of a class that can be constructed never gives its rule's one value", () => {
  class Settings {}
  class Special extends Settings {}
  const shared = new Settings();
  for (const rule of [useInstance(shared), get("shared")]) {
    const container = wire((rc) =>
      rc.setRule(Settings, rule).setRule("shared", useInstance(shared)).setManifest(Special, [])
    );
    assertNotStrictEquals(container.build(Settings), shared);
  }
});

Deno.test("build() of an alias runs its dispose option and its target's", async () => {
  const log = [];
  const [Connection, Db] = [named("Connection"), token("Db")];
  const container = wire((rc) =>
    rc.setManifest(Connection, [], { dispose: () => log.push("close") })
      .setRule(Db, get(Connection), { dispose: () => log.push("flush") })
  );
  container.createScope(PerJob, 1).build(Db);
  await container.dispose();
  assertEquals(log, ["flush", "close"]);
});

Deno.test("build() of a token lays its names over the parameters of the rule", () => {
  const Db = named("Db");
  const [Sole, Chosen] = [token("Sole"), token("Chosen")];
  const container = wire((rc) =>
    rc.setManifest(Db, [String, Number]).setRule("host", () => "a").setRule("port", () => 1)
      .setRule(Sole, useSoleConstructor(Db, withParamNames(paramName("host", String))))
      .setRule(Chosen, useConstructor(Db, withParams(Number)))
  );
  const names = withParamNames(paramName("port", Number));
  assertEquals([container.build(Sole, names).args, container.build(Chosen, names).args], [
    ["a", 1],
    [1],
  ]);
});

Deno.test("build() constructs the class where following its rule would lead back", () => {
  class Http {}
  class Cached extends Http {}
  for (const lifetime of ["singleton", "transient"]) {
    for (const first of ["raw", Cached, Http]) {
      const container = wire((rc) =>
        rc.setRule("raw", (c) => c.build(Http), { lifetime }).setManifest(Cached, ["raw"])
          .setRule(Http, get(Cached))
      );
      container.get(first);
      assertStrictEquals(container.get("raw").constructor, Http);
    }
  }
});

Deno.test("build() constructs the class where its rule would give the shared instance", () => {
  class Http {}
  class Cached extends Http {}
  const shared = new Cached();
  for (const rule of [() => shared, (c) => c.get(Cached), useFactory((one) => one, [Cached])]) {
    for (const key of [Http, "target"]) {
      const container = wire((rc) =>
        rc.setManifest(Cached, []).setRule(Http, get("target")).setRule(key, rule)
      );
      assertStrictEquals(container.build(Http).constructor, Http);
    }
  }
});
