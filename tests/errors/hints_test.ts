// Following a hint cures its fault. The cures of warnings are in ../inspect/warnings_test.ts.
import { assertEquals, assertRejects, assertStringIncludes } from "@std/assert";
import * as library from "../../mod.ts";
import {
  all,
  consumerName,
  conventionRule,
  defineScope,
  generalRule,
  get,
  lazy,
} from "../../mod.ts";
import { InjectError, overloads, paramName, props, provider, token } from "../../mod.ts";
import { useAsyncFactory, useConstructor, useFactory, useInstance } from "../../mod.ts";
import { useInterfaceImplRule, useSoleConstructor, withParamNames, withParams } from "../../mod.ts";
import { fail, named, TRANSIENT, wire, wireWith } from "../support/container.ts";

/**
 * Tests that `run(faulty)` fails with the hint, and that `run` passes with each of the `cures`,
 * one for each way that the hint offers.
 */
function hint(code, text, run, faulty, ...cures) {
  Deno.test(`${code} is cured by: ${text}`, async () => {
    const error = await assertRejects(() => Promise.try(run, faulty), InjectError);
    assertEquals(error.code, code, error.message);
    assertStringIncludes(error.message.split("\n").at(-1), text);
    for (const cure of cures) await run(cure);
  });
}

const nothing = () => {};
const needs = (...deps) => useFactory((...values) => values, deps);
const slow = (...deps) => useAsyncFactory(() => 1, deps);
const one = useInstance(1);
/** Runs a module after the given ones, and gets the key. */
const getting = (key, ...modules) => (module) => wire(...modules, module).get(key);
/** Runs one step on a container, and then gets the key. */
const before = (key, module) => async (step) => {
  const container = wire(module);
  await step(container);
  container.get(key);
};

const [Cache, Db, OtherDb] = [named("Cache"), token("Db"), token("Db")];
const PerRequest = defineScope("request");
const REQUEST = { lifetime: PerRequest };
class Store {}
class Disk extends Store {}
class Pool {
  constructor(readonly url) {}
}

// Missing rules and manifests

hint("no-rule", "Add rc.setRule(Db, ...)", getting(Db), nothing, (rc) => rc.setRule(Db, one));
for (const [code, input] of [["no-rule", Db], ["no-manifest", Pool]]) {
  hint(
    code,
    "If it is a scope's input, add rc.declareScope(kind)",
    (module) => {
      const container = wire((rc) => rc.setRule("page", needs(input), TRANSIENT), module);
      for (const problem of library.validate(container).problems) throw problem;
    },
    nothing,
    (rc) => rc.declareScope(defineScope("job", [input])),
  );
}
const asking = (module) => (dependency) => wire(module).get(dependency);
hint(
  "no-rule",
  'A different token "Db" is registered',
  asking((rc) => rc.setRule(OtherDb, one)),
  Db,
  OtherDb,
);
hint("no-rule", "did you mean all(Db)?", asking((rc) => rc.addRule(Db, one)), Db, all(Db));
hint(
  "no-rule",
  'Did you mean "hosts"? Otherwise',
  asking((rc) => rc.wrapRule("Host", nothing).removeRule("HOST").setRule("hosts", one)),
  "host",
  "hosts",
);
hint(
  "no-rule",
  "write useInstance(value)",
  asking(nothing),
  "https://a.test",
  useInstance("https://a.test"),
);
hint(
  "no-rule",
  "If it is a name, add rc.setRule(name, ...)",
  getting("/orders"),
  nothing,
  (rc) => rc.setRule("/orders", one),
);
hint("no-rule", "Add rc.setRule(Date, ...)", getting(Date), nothing, (rc) => rc.setRule(Date, one));
hint(
  "no-rule",
  "Add rc.setRule(Store, ...)",
  getting(Store, (rc) => rc.setManifest(Store, overloads())),
  nothing,
  (rc) => rc.setRule(Store, get(Disk)),
);
for (const rule of [get(Pool), useSoleConstructor(Pool)]) {
  hint(
    "no-manifest",
    "Add rc.setManifest(Pool, [...])",
    getting(Db, (rc) => rc.setRule(Db, rule)),
    nothing,
    (rc) => rc.setManifest(Pool, [one]),
  );
}
hint(
  "no-manifest",
  "Add rc.setManifest(Store, []), or rc.setRule(Store, get(Disk))",
  getting(Store, (rc) => rc.setManifest(Disk, [])),
  nothing,
  (rc) => rc.setManifest(Store, []),
  (rc) => rc.setRule(Store, get(Disk)),
);
const strictly = (...modules) => wireWith({ strict: true }, ...modules);
hint(
  "no-manifest",
  "Add rc.setManifest(Cache, [])",
  (module) => strictly(module).get(Cache),
  nothing,
  (rc) => rc.setManifest(Cache, []),
);

// Constructors that cannot be chosen

const overloaded = (rc) => rc.setManifest(Cache, overloads([], [one]));
hint(
  "multiple-constructors",
  "rc.setRule(Cache, useConstructor(Cache, withParams(...)))",
  getting(Cache, overloaded),
  nothing,
  (rc) => rc.setRule(Cache, useConstructor(Cache, withParams())),
);
for (const [code, type] of [["multiple-constructors", Cache], ["no-rule", Date]]) {
  const { name } = type;
  hint(
    code,
    `Use useConstructor(${name}, withParams(...)) in place of useSoleConstructor(${name})`,
    (rule) => wire(overloaded, (rc) => rc.setRule(Db, rule)).get(Db),
    useSoleConstructor(type),
    useConstructor(type, withParams()),
  );
  hint(
    code,
    `Use buildWithConstructor(${name}, withParams(...))`,
    (build) => build(wire(overloaded)),
    (container) => container.build(type),
    (container) => container.buildWithConstructor(type, withParams()),
  );
}

// Cycles and long chains

hint(
  "circular",
  "Break it with lazy(key), or close it in a transform rule with { deferred: true }",
  getting("hen", (rc) => rc.setRule("hen", (c) => [c.get("egg")])),
  (rc) => rc.setRule("egg", needs("hen")),
  (rc) => rc.setRule("egg", needs(lazy("hen"))),
  (rc) =>
    rc.setRule("egg", needs()).setTransformRule("egg", (c) => c.get("hen"), { deferred: true }),
);
const chain = (options) => (rc) => {
  for (let i = 0; i < 1100; i++) rc.setRule(`k${i}`, i ? needs(`k${i - 1}`) : one, options);
};
const breakChain = (container) => container.apply((rc) => rc.setRule("k500", needs(lazy("k499"))));
hint(
  "too-deep",
  "break it with lazy(key), or get a key from its middle first",
  before("k1099", chain({})),
  nothing,
  breakChain,
  (container) => container.get("k500"),
);
hint("too-deep", "break it with lazy(key)", before("k1099", chain(TRANSIENT)), nothing, breakChain);

Deno.test("too-deep does not offer the middle of a chain of transients, which is built again", () => {
  const [{ message }] = library.validate(wire(chain(TRANSIENT))).problems;
  assertEquals(message.split("\n").at(-1), "  Keep it to 1000 keys: break it with lazy(key)");
});

// Scopes

const sessions = (rc) => rc.setRule("session", needs(), REQUEST).addRule("step", needs(), REQUEST);
for (const [dependency, spelt] of [["session", '"session"'], [all("step"), 'all("step")']]) {
  hint(
    "captive",
    `Give Cache that scope as its lifetime, or inject provider(${spelt}) and set the container's currentScope option`,
    (module) => {
      const scope = wireWith({ currentScope: () => scope }, sessions, module).createScope(
        PerRequest,
      );
      const [taken] = scope.get(Cache).args;
      if (typeof taken === "function") taken();
    },
    (rc) => rc.setManifest(Cache, [dependency]),
    (rc) => rc.setManifest(Cache, [dependency], REQUEST),
    (rc) => rc.setManifest(Cache, [provider(dependency)]),
  );
}
const [PerJob, PerSocket] = ["job", "socket"].map((name) => defineScope(name, ["user"]));
hint(
  "captive",
  "Give page that scope as its lifetime",
  (lifetime) =>
    wire((rc) =>
      rc.declareScope(PerJob).declareScope(PerSocket).setRule("page", needs("user"), { lifetime })
    )
      .createScope(PerRequest).createScope(PerJob, "root").get("page"),
  PerRequest,
  PerJob,
);
hint(
  "no-scope",
  "Get it from container.createScope(kind, ...inputs)",
  (open) => open(wire(sessions)).get("session"),
  (container) => container,
  (container) => container.createScope(PerRequest),
);
hint(
  "no-scope",
  'Open the scope "job" of report inside one, with scope.createScope(kind, ...inputs)',
  (open) =>
    open(wire(sessions, (rc) => rc.setRule("report", needs("session"), { lifetime: PerJob })))
      .createScope(PerJob, "root").get("report"),
  (container) => container,
  (container) => container.createScope(PerRequest),
);
hint(
  "no-scope",
  "Call the provider while the container's currentScope gives a scope of that kind",
  (isCurrent) => {
    const currentScope = () => isCurrent ? scope : undefined;
    const scope = wireWith(
      { currentScope },
      sessions,
      (rc) => rc.setManifest(Cache, [provider("session")]),
    )
      .createScope(PerRequest);
    scope.get(Cache).args[0]();
  },
  false,
  true,
);
hint(
  "invalid-rule",
  "Pass its inputs: user",
  (inputs) => wire().createScope(PerJob, ...inputs),
  [],
  ["root"],
);
hint(
  "disposed",
  "Finish with it before disposal",
  (steps) => {
    const container = wire();
    for (const step of steps) container[step](Cache);
  },
  ["disposeSync", "get"],
  ["get", "disposeSync"],
);

// Async

const start = (container) => container.start();
const awaiting = (dependency) => (container) => container.getAsync(dependency);
hint(
  "async-not-ready",
  "Use await container.getAsync(Db), or await container.start(), first",
  before(Cache, (rc) => rc.setRule(Db, slow()).setRule(Cache, (c) => c.get(Db))),
  nothing,
  awaiting(Db),
  start,
);
hint(
  "async-not-ready",
  "Use await container.getAsync(all(Db)), or await container.start(), first",
  before(all(Db), (rc) => rc.addRule(Db, slow())),
  nothing,
  awaiting(all(Db)),
  start,
);
const Unlisted = token("Unlisted", { default: slow() });
hint(
  "async-not-ready",
  "Use await container.getAsync(Unlisted) first",
  before(Unlisted, nothing),
  start,
  awaiting(Unlisted),
);
hint(
  "async-not-ready",
  "Use await container.getAsync(Cache) first",
  before(
    Cache,
    (rc) =>
      rc.setManifest(Cache, [], { initAsync: nothing }).setRule(Db, useSoleConstructor(Cache)),
  ),
  start,
  awaiting(Cache),
);
hint(
  "async-not-ready",
  'Use await container.getAsync("user"), or await container.start(), first',
  before("user", (rc) => rc.declareScope(PerJob).setRule("user", slow())),
  nothing,
  start,
);
hint(
  "async-not-ready",
  "Use await scope.getAsync(Db) first",
  async (step) => {
    const scope = wire((rc) =>
      rc.setRule(Db, slow(), REQUEST).setRule(Cache, (c) => c.get(Db), REQUEST)
    )
      .createScope(PerRequest);
    await step(scope);
    return [scope.get(Db), scope.get(Cache)];
  },
  nothing,
  awaiting(Db),
);
const asyncTransient = (rc) => rc.setRule(Db, slow(), TRANSIENT);
hint(
  "async-not-ready",
  "Use await getAsync(...) in place of get(...), and list it among the dependencies",
  ([method, rule]) => wire(asyncTransient, (rc) => rc.setRule(Cache, rule))[method](Cache),
  ["get", (c) => c.get(Db)],
  ["getAsync", needs(Db)],
);
hint(
  "async-not-ready",
  "Inject it directly, or give it a longer lifetime and build it first",
  async (module) => {
    const container = wire(asyncTransient, (rc) => rc.setManifest(Cache, [lazy(Db)]), module);
    await container.start();
    const [db] = (await container.getAsync(Cache)).args;
    if (typeof db === "function") db();
  },
  nothing,
  (rc) => rc.setManifest(Cache, [Db]),
  (rc) => rc.setRule(Db, slow(), { lifetime: "singleton" }),
);
hint(
  "async-not-ready",
  "Use await dispose(), or await using",
  (end) => {
    const container = wire((rc) => rc.setRule(Db, needs(), { dispose: async () => await 0 }));
    container.get(Db);
    return end(container);
  },
  (container) => container.disposeSync(),
  (container) => container.dispose(),
  async (container) => {
    await using _ = container;
  },
);
hint(
  "timed-out",
  "Look for a wait that never ends, or raise the timeout option",
  ([wait, timeout]) =>
    wireWith({ timeout: 1 }, (rc) => rc.setRule(Db, useAsyncFactory(wait, []), { timeout }))
      .getAsync(Db),
  [() => new Promise(nothing)],
  [() => Promise.resolve()],
  [() => new Promise((resolve) => setTimeout(resolve, 5)), Infinity],
);

// Changing what is built

const replace = (container) => container.apply((rc) => rc.setRule(Db, one));
hint(
  "already-built",
  "Apply this before the first get, or await container.release(key) first",
  async (steps) => {
    const container = wire((rc) => rc.setRule(Db, needs()).setManifest(Cache, [Db]));
    for (const step of steps) await step(container);
  },
  [awaiting(Cache), replace],
  [replace, awaiting(Cache)],
  [awaiting(Cache), (container) => container.release(Db), replace],
);
hint(
  "already-built",
  "dispose every open scope first",
  (step) => {
    const container = wire((rc) => rc.setRule(Db, needs(), REQUEST));
    const scope = container.createScope(PerRequest);
    scope.get(Db);
    step(scope);
    replace(container);
  },
  nothing,
  (scope) => scope.disposeSync(),
);
const parent = wire((rc) => rc.setRule(Db, needs()));
hint(
  "invalid-rule",
  "Release a singleton, from the container that owns it",
  (container) => container.release(Db),
  parent.createChild(),
  parent,
);

// Registrations

const original = (rc) => rc.setRule(Db, one);
const override = (rc) => rc.setRule(Db, one, { override: true });
hint(
  "invalid-rule",
  "In strict mode, add { override: true }",
  (module) => strictly(original, module),
  (rc) => rc.setRule(Db, one),
  override,
);
hint("invalid-rule", "Apply the original first", (modules) => wire(...modules), [
  override,
  original,
], [original, override]);
hint(
  "invalid-rule",
  "Set it on the target",
  getting(Db),
  (rc) => rc.setRule(Db, get(Cache), TRANSIENT),
  (rc) => rc.setRule(Db, get(Cache)).setManifest(Cache, [], TRANSIENT),
);
const ruling = (key) => (rule) => wire((rc) => rc.setRule(key, rule)).get(key);
hint(
  "invalid-rule",
  "Write get(Cache) to share its instance, or useSoleConstructor(Cache) for a new one",
  ruling(Db),
  Cache,
  get(Cache),
  useSoleConstructor(Cache),
);
hint(
  "invalid-rule",
  "Write useSoleConstructor(Cache)",
  ruling(Cache),
  Cache,
  useSoleConstructor(Cache),
);
hint(
  "invalid-rule",
  "Pass a lambda, or a helper such as useInstance()",
  ruling(Db),
  5,
  () => 5,
  useInstance(5),
);
hint(
  "invalid-rule",
  "Use useAsyncFactory(...)",
  (module) => wire(module).getAsync(Db),
  async (rc) => rc.setRule(Db, useInstance(await 1)),
  (rc) => rc.setRule(Db, slow()),
);
hint(
  "invalid-rule",
  "Use container.apply(...)",
  (use) => {
    let kept;
    use(wire((rc) => void (kept = rc)), kept);
  },
  (_, rc) => original(rc),
  (container) => container.apply(original),
);
hint(
  "invalid-rule",
  "Use rc.include(...)",
  (use) => {
    const container = wire();
    container.apply((rc) => void use(container, rc)).get(Db);
  },
  (container) => container.apply(original),
  (_, rc) => rc.include(original),
);
const withOptions = (options) => wire((rc) => rc.setRule(Db, needs(), options)).getAsync(Db);
const settle = () => Promise.resolve();
hint("invalid-rule", "Move async work to the initAsync option", withOptions, { init: settle }, {
  initAsync: settle,
});
hint("invalid-rule", "Remove one option", withOptions, { ...TRANSIENT, eager: true }, TRANSIENT, {
  eager: true,
});
hint("invalid-rule", "Use lifetime, eager", withOptions, { lifeTime: "transient" }, TRANSIENT);
hint("invalid-rule", "Pass a boolean", withOptions, { eager: "yes" }, { eager: true });
hint("invalid-rule", "Pass an object", withOptions, "transient", TRANSIENT);
hint(
  "invalid-rule",
  '"singleton", "transient" or the result of defineScope(...)',
  (lifetime) => wire((rc) => rc.setRule(Db, one, { lifetime })),
  "scoped",
  "singleton",
  "transient",
  PerRequest,
);
hint(
  "invalid-rule",
  "Pass a number of milliseconds, or Infinity for no limit",
  (timeout) => withOptions({ timeout }),
  0,
  10,
  Infinity,
);
hint(
  "invalid-rule",
  'Add { lifetime: "transient" } to the rule or manifest that lists it',
  (options) => wire((rc) => rc.setManifest(Cache, [consumerName()], options)).get(Cache),
  {},
  TRANSIENT,
);
hint("invalid-rule", "Give each input a key of its own", (inputs) => defineScope("job", inputs), [
  Db,
  Db,
], [Db, OtherDb]);
const naming = (names) =>
  wire(original, (rc) => rc.setManifest(Cache, [Disk, Disk])).build(
    Cache,
    withParamNames(...names),
  );
hint("invalid-rule", "Correct paramName(Db, Store, ...)", naming, [paramName(Db, Store)], [
  paramName(Db, Disk),
]);
hint("invalid-rule", "Give each paramName its occurrence", naming, [
  paramName(Db, Disk),
  paramName(Db, Disk),
], [paramName(Db, Disk, 1), paramName(Db, Disk, 2)]);
const overriding = (key, options) => (rc) => rc.setRule(key, one, options);
hint(
  "invalid-rule",
  "or leave out the override option",
  wire,
  overriding(Pool, { override: true }),
  overriding(Pool, {}),
);
hint(
  "invalid-rule",
  "keys match by identity: use that one",
  (key) => wire(original, overriding(key, { override: true })),
  OtherDb,
  Db,
);
hint("invalid-rule", "Add a default", (options) => token("Db", options), TRANSIENT, {
  ...TRANSIENT,
  default: needs(),
});
hint(
  "invalid-rule",
  "Leave out withParamNames(...)",
  (names) => wire((rc) => rc.setRule(Db, needs())).build(Db, names),
  withParamNames(),
  undefined,
);

// General rules

const generally = (rule) => wire((rc) => rc.setGeneralRule(rule)).get(Db);
hint(
  "invalid-rule",
  "Make it synchronous",
  generally,
  conventionRule(() => Promise.resolve(one)),
  conventionRule(() => one),
);
const forDb = (convention) => conventionRule((c, key) => key === Db ? convention(c) : undefined);
hint(
  "invalid-rule",
  "Build in the rule that it gives",
  generally,
  forDb((c) => useInstance(c.get(Cache))),
  forDb(() => (c) => c.get(Cache)),
);
hint(
  "invalid-rule",
  "To replace one, reuse its name",
  getting(Db, (rc) => rc.setGeneralRule("all", generalRule(() => true, () => fail()))),
  (rc) => rc.setGeneralRule(generalRule(() => true, nothing, { override: true })),
  (rc) => rc.setGeneralRule("all", generalRule(() => true, nothing)),
);
const impls = [named("DbImpl"), named("DbImpl")];
hint(
  "invalid-rule",
  "Choose with rc.setRule(Db, get(...))",
  getting(Db, (rc) => rc.setGeneralRule(useInterfaceImplRule(...impls))),
  nothing,
  (rc) => rc.setRule(Db, get(impls[0])),
);

// Arguments of the wrong sort

const ARGUMENTS = [
  ["a class, a token or a name", (key) => wire().hasRule(key), 1, Cache, Db, "db"],
  ["a class, a token, a name or useInstance(value)", lazy, 1, Cache, Db, "db", one],
  [
    "useInstance(value) for a value, or props({ name: Key }) for an object of keys",
    (options) => wire((rc) => rc.setManifest(Cache, [options])),
    { port: Db },
    useInstance({ port: 80 }),
    props({ port: Db }),
  ],
  ["a key, and give the rule to setRule", lazy, get(Db), Db],
  ["a class", useSoleConstructor, Db, Cache],
  ["a function that is not a class", (fn) => useFactory(fn, []), Cache, nothing],
  ["an array", (deps) => useFactory(nothing, deps), Db, [Db]],
  ["an array of keys", (inputs) => defineScope("job", inputs), Db, [Db]],
  ["some text", token, "", "Db"],
  ["an object such as { port: Port }", props, [Db], { port: Db }],
  ["a name or a token, then the type", (name) => paramName(name, Disk), Cache, "db", Db],
  ["a whole number from 1", (place) => paramName(Db, Disk, place), 0, 1],
  ["the result of withParams(...)", (params) => useConstructor(Cache, params), [], withParams()],
  ["the result of defineScope(...)", (kind) => wire().createScope(kind), "request", PerRequest],
  ["classes, or records of classes", useInterfaceImplRule, [Cache], Cache, { Cache }],
  ["an object with properties", library.useProperties, new Map(), { port: 1 }],
  ["(rc) => ... or { configure(rc) }", wire, {}, nothing, { configure: nothing }],
  [
    "applying, applied, built, disposing, disposed",
    (event) => wire().on(event, nothing),
    "build",
    "built",
  ],
  [
    "a container or a scope",
    (to) => library.attachContainer({}, to),
    {},
    wire(),
    wire().createScope(PerRequest),
  ],
  ["a container of this library", library.validate, original, wire(original)],
  ["the result of getGraph(container)", library.toTree, wire(), library.getGraph(wire())],
  ["an object with run(scope, fn)", (storage) => library.withScope(nothing, { storage }), {}, {
    run: (_, fn) => fn(),
  }],
  [
    "a container",
    (from) => library.isolate(from, Cache, { fake: nothing }),
    wire().createScope(PerRequest),
    wire(),
  ],
];
for (const [expected, ...row] of ARGUMENTS) hint("invalid-rule", `Pass ${expected}`, ...row);
