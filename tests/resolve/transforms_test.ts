import { assertEquals, assertNotStrictEquals, assertStrictEquals } from "@std/assert";
import { assertStringIncludes } from "@std/assert";
import { defineScope, generalTransformRule, get, lazy, useFactory } from "../../mod.ts";
import { assertFails, closing, fail, named, TRANSIENT, wire } from "../support/container.ts";

const DEFERRED = { deferred: true };

Deno.test("the steps are construct, transforms in order, init, wrappers, and each runs once", () => {
  const log = [];
  const step = (name) => () => void log.push(name);
  const container = wire((rc) =>
    rc.wrapRule("a", (_, inner) => (log.push("wrap"), inner))
      .setTransformRule("a", step("first"))
      .setGeneralTransformRule(generalTransformRule((_, __, key) => key === "a", step("second")))
      .setTransformRule("a", step("third"))
      .setRule("a", () => (log.push("construct"), {}), { init: step("init") })
      .setRule("consumer", useFactory(step("consumer"), ["a", "a"]))
  );
  container.get("consumer");
  container.get("a");
  assertEquals(log, ["construct", "first", "second", "third", "init", "wrap", "consumer"]);
});

Deno.test("a transform runs on each transient and on build(), and its result is ignored", () => {
  const Job = named("Job");
  const container = wire((rc) =>
    rc.setManifest(Job, [], TRANSIENT).setRule("size", () => 5)
      .setTransformRule(Job, (c, job) => (job.size = c.get("size"), "ignored"))
  );
  const jobs = [container.get(Job), container.get(Job), container.build(Job)];
  assertEquals(jobs.map(({ size }) => size), [5, 5, 5]);
});

Deno.test("keyed and general transforms share one named list", () => {
  const mark = (text) => (_, list) => void list.push(text);
  const general = (text) => generalTransformRule((_, x) => Array.isArray(x), mark(text));
  const container = wire((rc) =>
    rc.setRule("list", () => [])
      .setTransformRule("one", "list", mark("old one"))
      .setGeneralTransformRule("two", general("old two"))
      .setTransformRule("list", mark("three"))
      .setTransformRule("two", "list", mark("two"))
      .setGeneralTransformRule("one", general("one"))
  );
  assertEquals(container.get("list"), ["one", "two", "three"]);
});

Deno.test("a general transform's lambdas take the container, the instance and the key", () => {
  const seen = [];
  const note = (c, instance, key) => seen.push([c.hasRule("a"), instance, key]);
  wire((rc) => rc.setRule("a", () => 0).setGeneralTransformRule(generalTransformRule(note, note)))
    .get("a");
  assertEquals(seen, [[true, 0, "a"], [true, 0, "a"]]);
});

Deno.test("an alias gets its own transforms, but no general one again", () => {
  const log = [];
  const Smtp = named("Smtp");
  const container = wire((rc) =>
    rc.setRule("alias", get(Smtp)).setRule("lambda", (c) => c.get(Smtp))
      .setTransformRule("alias", () => void log.push("keyed"))
      .setGeneralTransformRule(generalTransformRule(() => true, (_, __, key) => log.push(key)))
  );
  for (const key of ["alias", "alias", "lambda"]) container.get(key);
  assertEquals(log, [Smtp, "keyed"]);
});

Deno.test("a promise from a transform or from init is an error that points to initAsync", () => {
  const modules = [
    (rc) => rc.setRule("a", () => 1).setTransformRule("a", () => Promise.reject(new Error("late"))),
    (rc) => rc.setRule("a", () => 1, { init: () => Promise.resolve() }),
  ];
  for (const module of modules) {
    const error = assertFails(() => wire(module).get("a"), "invalid-rule", ["a"]);
    assertStringIncludes(error.message, "initAsync");
  }
});

/** A chain of classes, each taking the next, with a transform on the last that sets the first. */
function loop(length, options?, transformOptions?) {
  const types = Array.from({ length }, (_, index) => named(`Link${index}`));
  const module = (rc) => {
    types.forEach((type, index) =>
      rc.setManifest(type, types.slice(index + 1, index + 2), options)
    );
    rc.setTransformRule(types.at(-1), (c, last) => last.root = c.get(types[0]), transformOptions);
  };
  return { types, module };
}

Deno.test("a transform closes a cycle of any length, from any key, with one instance of each", () => {
  const PerJob = defineScope("job");
  for (const length of [1, 2, 3, 6]) {
    for (let first = 0; first < length; first++) {
      for (const options of [undefined, { lifetime: PerJob }]) {
        for (const transformOptions of [undefined, DEFERRED]) {
          const { types, module } = loop(length, options, transformOptions);
          const scope = wire(module).createScope(PerJob);
          scope.get(types[first]);
          const root = scope.get(types[0]);
          let link = root;
          for (const type of types.slice(1)) {
            assertStrictEquals(link = link.args[0], scope.get(type));
          }
          assertStrictEquals(link.root, root);
          assertEquals(types.map(({ made }) => made), types.map(() => 1));
        }
      }
    }
  }
});

Deno.test("a cycle that a transform closes builds the transients on its way once", () => {
  const [Root, Middle, Dep, Extra] = ["Root", "Middle", "Dep", "Extra"].map(named);
  const root = wire((rc) =>
    rc.setManifest(Root, [Extra, Middle]).setManifest(Middle, [Dep], TRANSIENT)
      .setManifest(Extra, [], TRANSIENT).setTransformRule(Dep, (c, dep) => dep.root = c.get(Root))
  ).get(Root);
  assertStrictEquals(root.args[1].args[0].root, root);
  assertEquals([Root, Middle, Dep, Extra].map(({ made }) => made), [1, 1, 1, 1]);
});

Deno.test("two transforms may set each other's instances", () => {
  const [Hen, Egg] = [named("Hen"), named("Egg")];
  const hen = wire((rc) =>
    rc.setTransformRule(Hen, (c, hen) => hen.egg = c.get(Egg))
      .setTransformRule(Egg, (c, egg) => egg.hen = c.get(Hen))
  ).get(Hen);
  assertStrictEquals(hen.egg.hen, hen);
});

Deno.test("a cycle through a running lambda or a wrapper needs a deferred transform", () => {
  const Dep = named("Dep");
  const modules = [
    (rc) => rc.setRule("root", (c) => ({ dep: c.get(Dep) })),
    (rc) =>
      rc.setRule("root", useFactory((dep) => ({ dep }), [Dep])).wrapRule(Dep, (_, dep) => dep),
  ];
  const close = (options) => (rc) =>
    rc.setTransformRule(Dep, (c, dep) => dep.root = c.get("root"), options);
  for (const module of modules) {
    const error = assertFails(() => wire(module, close()).get("root"), "circular");
    assertStringIncludes(error.message, "{ deferred: true }");
    const root = wire(module, close(DEFERRED)).get("root");
    assertStrictEquals(root.dep.root, root);
  }
});

Deno.test("a deferred transform runs when the outermost request has built everything", () => {
  const log = [];
  const note = (name) => () => (log.push(name), {});
  wire((rc) =>
    rc.setRule("top", (c) => [c.get("a"), c.get("b"), log.push("top")])
      .setRule("a", note("a")).setRule("b", note("b")).setRule("c", note("c"))
      .setTransformRule("a", (c) => (c.get("c"), log.push("deferred a")), DEFERRED)
      .setGeneralTransformRule(
        generalTransformRule((_, __, key) => key === "c", note("deferred c")),
        DEFERRED,
      )
  ).get("top");
  assertEquals(log, ["a", "b", "top", "c", "deferred a", "deferred c"]);
});

Deno.test("transients whose transforms ask for each other are circular", () => {
  for (const options of [undefined, DEFERRED]) {
    const container = wire((rc) =>
      rc.setRule("a", () => ({}), TRANSIENT).setTransformRule("a", (c) => c.get("a"), options)
    );
    assertFails(() => container.get("a"), "circular", ["a", "a"]);
  }
});

Deno.test("after a failure in any step, a retry starts clean and keeps what was whole", () => {
  const steps = [
    (rc, hook) => rc.setTransformRule("a", hook),
    (rc, hook) => rc.setTransformRule("a", hook, DEFERRED),
    (rc, hook) => rc.wrapRule("a", (_, inner) => (hook(), inner)),
  ];
  for (const step of steps) {
    const [Part, Clock] = [named("Part"), named("Clock")];
    let calls = 0;
    const container = wire((rc) =>
      step(rc.setRule("a", useFactory(() => new Part(), [Clock])), () => calls++ || fail())
    );
    assertFails(() => container.get("a"), "construction-failed", ["a"]);
    assertStrictEquals(container.get("a"), container.get("a"));
    assertEquals([Part.made, Clock.made, calls], [2, 1, 2]);
  }
});

Deno.test("what captured a half-built instance is withdrawn with it, and still disposed", () => {
  for (const first of [0, 1]) {
    for (const options of [undefined, DEFERRED]) {
      const log = [];
      const [Root, Dep] = [closing("Root", log), closing("Dep", log)];
      const roots = [];
      const container = wire((rc) =>
        rc.setManifest(Root, [Dep]).setTransformRule(Dep, (c, dep) => {
          if (roots.push(dep.root = c.get(Root)) === 1) fail();
        }, options)
      );
      assertFails(() => container.get([Root, Dep][first]), "construction-failed");
      const root = container.get(Root);
      assertNotStrictEquals(root, roots[0]);
      assertStrictEquals(root.args[0].root, root);
      assertStrictEquals(root.args[0], container.get(Dep));
      container.disposeSync();
      assertEquals(log.sort(), ["Dep", "Dep", "Root", "Root"]);
    }
  }
});

Deno.test("a lazy() does not keep an instance that was withdrawn", () => {
  const [Holder, Part] = [named("Holder"), named("Part")];
  let calls = 0;
  const container = wire((rc) =>
    rc.setManifest(Holder, [lazy(Part)])
      .setTransformRule(Part, (c) => (c.get(Holder).args[0](), calls++ || fail()))
  );
  const holder = container.get(Holder);
  assertFails(() => container.get(Part), "construction-failed");
  assertStrictEquals(holder.args[0](), container.get(Part));
});

Deno.test("a failure that a lambda catches leaves the rest of its request whole", () => {
  const Clock = named("Clock");
  const container = wire((rc) =>
    rc.setRule("broken", useFactory(() => fail(), [Clock])).setRule("top", (c) => {
      assertFails(() => c.get("broken"), "construction-failed", ["broken"]);
      return c.get(Clock);
    })
  );
  assertStrictEquals(container.get("top"), container.get(Clock));
  assertEquals(Clock.made, 1);
});

Deno.test("a cycle of transients is refused before anything is constructed, and stays so", () => {
  const [Hen, Egg, Clock] = ["Hen", "Egg", "Clock"].map(named);
  const container = wire((rc) =>
    rc.setManifest(Hen, [Clock, Egg], TRANSIENT).setManifest(Egg, [Hen], TRANSIENT).setManifest(
      Clock,
      [],
      TRANSIENT,
    )
  );
  assertFails(() => container.get(Hen), "circular", ["Hen", "Egg", "Hen"]);
  assertEquals(Clock.made, 1);
});

Deno.test("what a deferred transform has finished is final, whatever fails later", () => {
  let calls = 0;
  const container = wire((rc) =>
    rc.setRule("a", () => ({})).setTransformRule("a", () => calls++, DEFERRED)
      .setRule("top", useFactory(() => ({}), ["a"]))
  );
  const a = container.get(lazy("a"));
  container.get("top");
  container.apply((rc) => rc.setGeneralTransformRule(generalTransformRule(() => false, () => {})));
  assertStrictEquals(a(), container.get("a"));
  assertEquals(calls, 1);
});
