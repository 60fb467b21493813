import { assert, assertEquals, assertFalse, assertInstanceOf } from "@std/assert";
import { assertStrictEquals, assertStringIncludes } from "@std/assert";
import { defineScope, get, lazy, overloads, props, token, useAsyncFactory } from "../../mod.ts";
import { conventionRule, useFactory, useInstance, useSoleConstructor } from "../../mod.ts";
import { provider, validate } from "../../mod.ts";
import { assertFails, assertFailsAsync, fail, named, TRANSIENT } from "../support/container.ts";
import { wire, wireWith } from "../support/container.ts";

const OR_DECLARE = ". If it is a scope's input, add rc.declareScope(kind)";

/** The lines of a message, with each place cut down to its file's name. */
function linesOf({ message }) {
  return message.replace(/ at file:.*\/(\w+\.ts):\d+:\d+$/, " at $1").split("\n");
}

function assertMessage(action, code, ...lines) {
  const error = assertFails(action, code);
  assertEquals(linesOf(error), lines);
  return error;
}

const [Signup, Smtp, Session, Cache] = ["Signup", "SmtpMailer", "Session", "Cache"].map(named);
const PerRequest = defineScope("request");

Deno.test("no-rule says what failed, who asked, in which module, and what to write", () => {
  const [Mailer, SmtpHost] = [token("Mailer"), token("SmtpHost")];
  const app = (rc) => rc.setManifest(Signup, [Mailer]);
  const mail = {
    name: "mail",
    configure: (rc) =>
      rc.setRule(Mailer, get(Smtp)).setManifest(Smtp, [SmtpHost]).setRule(
        token("SmtpHosts"),
        () => 1,
      ),
  };
  const error = assertMessage(
    () => wire(app, mail).get(Signup),
    "no-rule",
    'Cannot build Signup: no rule for token "SmtpHost" [no-rule]',
    "  Signup",
    '  └ Mailer        parameter 1, module "app"',
    '    └ SmtpMailer  alias, module "mail"',
    '      └ SmtpHost  parameter 1, module "mail"',
    '  Did you mean "SmtpHosts"? Otherwise add rc.setRule(SmtpHost, ...)' + OR_DECLARE,
  );
  assertEquals(error.path, ["Signup", "Mailer", "SmtpMailer", "SmtpHost"]);
  assertInstanceOf(error, Error);
  assert(error.stack.startsWith("InjectError: Cannot build Signup"));
  assertFalse("cause" in error);
});

Deno.test("no-rule points to a twin, to entries, and to at most three near names", () => {
  const cure = (key, module) =>
    assertFails(() => wire(module).get(key), "no-rule").message.split("\n  ")[1].replace(
      OR_DECLARE,
      "",
    );
  assertEquals(
    cure(token("Db"), (rc) => rc.setRule(token("Db"), () => 1)),
    'A different token "Db" is registered, and keys match by identity: use that one. ' +
      "Otherwise add rc.setRule(Db, ...)",
  );
  assertEquals(
    cure("route", (rc) => rc.addRule("route", () => 1)),
    'It has entries: did you mean all("route")? Otherwise add rc.setRule("route", ...)',
  );
  assertEquals(
    cure(
      "port",
      (rc) => ["PORT", "ports", "part", "sort", "host"].forEach((k) => rc.setRule(k, () => 1)),
    ),
    'Did you mean "PORT" or "ports" or "sort"? Otherwise add rc.setRule("port", ...)',
  );
  assertEquals(cure("db", (rc) => rc.setRule("id", () => 1)), 'Add rc.setRule("db", ...)');
});

Deno.test("no-manifest has its whole message", () => {
  class Pool {
    constructor(readonly url) {}
  }
  const app = (rc) => rc.setManifest(Signup, [Cache, props({ pool: Pool })]);
  assertMessage(
    () => wire(app).get(Signup),
    "no-manifest",
    'Cannot build Signup: no manifest for class "Pool", which has parameters [no-manifest]',
    "  Signup",
    '  └ Pool  parameter 2, module "app"',
    "  Add rc.setManifest(Pool, [...])",
  );
});

Deno.test("multiple-constructors has its whole message", () => {
  assertMessage(
    () => wire((rc) => rc.setManifest(Cache, overloads([], [Number]))).get(Cache),
    "multiple-constructors",
    'Cannot build Cache: class "Cache" has 2 constructors [multiple-constructors]',
    "  Choose one with rc.setRule(Cache, useConstructor(Cache, withParams(...)))",
  );
});

Deno.test("circular has its whole message", () => {
  const app = (rc) =>
    rc.setManifest(Signup, [Session]).setManifest(Session, [Cache]).setRule(
      Cache,
      (c) => c.get(Session),
    );
  assertMessage(
    () => wire(app).get(Signup),
    "circular",
    "Cannot build Signup: its dependencies form a cycle [circular]",
    "  Signup",
    '  └ Session      parameter 1, module "app"',
    '    └ Cache      parameter 1, module "app"',
    '      └ Session  on request, module "app"',
    "  Break it with lazy(key), or close it in a transform rule with { deferred: true }",
  );
});

Deno.test("construction-failed has its whole message, and the cause wrapped once", () => {
  const cause = new Error("cannot log in with hunter2");
  class Pool {
    constructor() {
      throw cause;
    }
  }
  const app = (rc) =>
    rc.setRule("users", (c) => c.get("db")).setRule("db", useSoleConstructor(Pool));
  const error = assertMessage(
    () => wire(app).get("users"),
    "construction-failed",
    "Cannot build users: the constructor of Pool threw [construction-failed]",
    "  users",
    '  └ db   on request, module "app"',
    "  See the error's cause: Error at errors_test.ts",
  );
  assertStrictEquals(error.cause, cause);
});

Deno.test("construction-failed says which of the user's functions threw, whatever it threw", () => {
  for (const cause of [undefined, null, "text", 0, { code: "no-rule" }, new RangeError("size")]) {
    const thrower = () => {
      throw cause;
    };
    const modules = {
      "the lambda": (rc) => rc.setRule("a", thrower),
      "the factory": (rc) => rc.setRule("a", useFactory(thrower, []), TRANSIENT),
      "the init hook": (rc) => rc.setRule("a", () => 1, { init: thrower }),
      "a transform": (rc) => rc.setRule("a", () => 1).setTransformRule("a", thrower),
      "a wrapper": (rc) => rc.setRule("a", () => 1).wrapRule("a", thrower),
    };
    for (const [name, module] of Object.entries(modules)) {
      const error = assertFails(() => wire(module).get("a"), "construction-failed", ["a"]);
      assertStringIncludes(error.message, `: ${name} of a threw`);
      assertStrictEquals(error.cause, cause);
    }
  }
});

Deno.test("invalid-rule has its whole message", () => {
  const app = (rc) => rc.setManifest(Signup, [Cache, undefined]);
  assertMessage(
    () => wire(app),
    "invalid-rule",
    'Cannot call setManifest() for Signup: parameter 2 is undefined, in module "app" [invalid-rule]',
    "  Pass a class, a token, a name or useInstance(value). If it is imported, look for an import cycle",
  );
  assertMessage(
    () => wire((rc) => rc.setRule("mailer", Smtp)),
    "invalid-rule",
    "Cannot call setRule() for mailer: SmtpMailer is a key, not a rule [invalid-rule]",
    "  Write get(SmtpMailer) to share its instance, or useSoleConstructor(SmtpMailer) for a new one",
  );
});

Deno.test("already-built has its whole message", () => {
  const container = wire();
  container.get(Cache);
  const fakes = (rc) => rc.setRule(Cache, () => 1);
  assertMessage(
    () => container.apply(fakes),
    "already-built",
    "Cannot change Cache: it is built [already-built]",
    "  Apply this before the first get, or await container.release(key) first",
  );
});

Deno.test("captive has its whole message", () => {
  const app = (rc) =>
    rc.setManifest(Cache, [Session]).setManifest(Session, [], { lifetime: PerRequest });
  assertMessage(
    () => wire(app).createScope(PerRequest).get(Cache),
    "captive",
    'Cannot build Cache: Cache is a singleton and would outlive Session, in scope "request" [captive]',
    "  Cache      singleton",
    '  └ Session  scope "request"  parameter 1, module "app"',
    "  Give Cache that scope as its lifetime, or inject provider(Session) and set the container's currentScope option",
  );
});

Deno.test("a captive path labels each link with its lifetime, in a report too", () => {
  const [PerJob, PerSocket] = ["job", "socket"].map((name) => defineScope(name, ["user"]));
  const container = wire((rc) =>
    rc.declareScope(PerSocket).setManifest(Signup, [Cache], { lifetime: PerJob })
      .setManifest(Cache, [lazy(Session)]).setManifest(Session, ["user"], TRANSIENT)
  );
  const { message } = assertMessage(
    () => container.createScope(PerJob, "root").get(Signup),
    "captive",
    'Cannot build Signup: Cache is a singleton and would outlive user, in scope "socket" or "job" [captive]',
    '  Signup       scope "job"',
    "  └ Cache      singleton                parameter 1",
    "    └ Session  transient                parameter 1",
    '      └ user   scope "socket" or "job"  parameter 1',
    `  Give Cache that scope as its lifetime, or inject provider("user") and set the container's currentScope option`,
  );
  assertEquals(validate(container).problems.map((problem) => problem.message), [message]);
});

Deno.test("no-scope has its whole message", () => {
  assertMessage(
    () => wire((rc) => rc.setManifest(Session, [], { lifetime: PerRequest })).get(Session),
    "no-scope",
    'Cannot build Session: Session lives in scope "request", and none is open here [no-scope]',
    "  Get it from container.createScope(kind, ...inputs)",
  );
});

Deno.test("async-not-ready has its whole message", () => {
  const app = (rc) => rc.setManifest(Cache, ["db"]).setRule("db", useAsyncFactory(() => 1, []));
  assertMessage(
    () => wire(app).get(Cache),
    "async-not-ready",
    "Cannot build Cache: db is async and not built yet [async-not-ready]",
    "  Cache",
    '  └ db   parameter 1, module "app"',
    '  Use await container.getAsync("db"), or await container.start(), first. A lambda or a transform cannot wait',
  );
});

Deno.test("disposed has its whole message", () => {
  const scope = wire().createScope(PerRequest);
  scope.disposeSync();
  assertMessage(
    () => scope.get(Cache),
    "disposed",
    'Cannot use this scope: scope "request" is disposed [disposed]',
    "  Finish with it before disposal",
  );
});

function chain(length, link, options?) {
  return wire((rc) => {
    for (let i = 1; i < length; i++) link(rc, `k${i}`, `k${i + 1}`, options);
    rc.setRule(`k${length}`, useInstance("end"));
  });
}
const LINKS = [
  (rc, key, next, options) => rc.setRule(key, useFactory((value) => value, [next]), options),
  (rc, key, next, options) => rc.setRule(key, (c) => c.get(next), options),
  (rc, key, next, options) =>
    rc.setRule(key, useFactory(({ a }) => a, [props({ a: next })]), options),
  (rc, key, next) => rc.setRule(key, get(next)),
];

Deno.test("too-deep has its whole message", () => {
  const error = assertFails(() => chain(1001, LINKS[3]).get("k1"), "too-deep");
  const row = (level, name) => `  ${`${"  ".repeat(level)}└ ${name}`.padEnd(39)}alias`;
  assertEquals(error.message.split("\n"), [
    "Cannot build k1: its chain of dependencies is too long [too-deep]",
    "  k1",
    ...[2, 3, 4, 5, 6, 7, 8].map((n, level) => row(level, `k${n}`)),
    "                └ (985 more)",
    ...[994, 995, 996, 997, 998, 999, 1000, 1001].map((n, i) => row(8 + i, `k${n}`)),
    "  Keep it to 1000 keys: break it with lazy(key), or get a key from its middle first",
  ]);
  assertEquals(error.path.length, 1001);
});

Deno.test("a chain of 1,000 keys builds, and a longer one is too-deep", async () => {
  for (const link of LINKS) {
    for (const options of [undefined, TRANSIENT]) {
      assertEquals(chain(1000, link, options).get("k1"), "end");
      assertEquals(await chain(1000, link, options).getAsync("k1"), "end");
      for (const length of [1001, 5000]) {
        assertFails(() => chain(length, link, options).get("k1"), "too-deep");
        await assertFailsAsync(() => chain(length, link, options).getAsync("k1"), "too-deep");
      }
    }
  }
});

Deno.test("a chain that was too deep builds from its middle", () => {
  const viaTransform = (rc, key, next) =>
    rc.setRule(key, () => "end").setTransformRule(key, (c) => c.get(next));
  for (const link of [...LINKS.slice(0, 3), viaTransform]) {
    const container = chain(1200, link);
    assertFails(() => container.get("k1"), "too-deep");
    for (let i = 1001; i > 0; i -= 200) assertEquals(container.get(`k${i}`), "end");
  }
});

Deno.test("a constructor's own endless recursion is its own failure", () => {
  const recurse = () => [recurse()];
  const error = assertFails(
    () => wire((rc) => rc.setRule("a", recurse)).get("a"),
    "construction-failed",
  );
  assertInstanceOf(error.cause, RangeError);
});

Deno.test("a cycle through constructors that ask the container is circular, with one lap", () => {
  for (const options of [undefined, TRANSIENT, { lifetime: PerRequest }]) {
    const scope = wire((rc) =>
      rc.setRule("top", useFactory(() => 1, ["a"]), options)
        .setRule("a", useFactory(() => scope.get("b"), []), options)
        .setRule("b", useFactory((a) => a(), [lazy("a")]), options)
    ).createScope(PerRequest);
    assertFails(() => scope.get("top"), "circular", ["top", "a", "b", "a"]);
  }
});

Deno.test("messages print no value", () => {
  const secret = "hunter2";
  const failures = [
    () => wire((rc) => rc.setRule("password", secret)),
    () => wire((rc) => rc.setRule("password", useInstance(secret), { lifetime: secret })),
    () => wire((rc) => rc.setManifest(Cache, [{ secret }])),
    () => wire((rc) => rc.setManifest(Cache, [useInstance(secret), "none"])).get(Cache),
    () => wire((rc) => rc.setRule("a", () => fail(new Error(secret)))).get("a"),
    () => wireWith({ jit: secret }),
  ];
  for (const failure of failures) {
    let text = secret;
    try {
      failure();
    } catch (error) {
      text = error.stack;
    }
    assertFalse(text.includes(secret), text);
  }
});

Deno.test("a name cannot steer the terminal or forge a line", () => {
  const name = "a\n\u001b[2J\u202e";
  const error = assertFails(() => wire().get(token(name)), "no-rule", [name]);
  assertEquals(error.message.split("\n").length, 2);
  assertStringIncludes(error.message, "Cannot build a\\u000a\\u001b[2J\\u202e: ");
});

Deno.test("each further refusal says what is wrong and what to write", async () => {
  class Store {}
  class Disk extends Store {}
  const app = (rc) => rc.setRule("a", () => 1);
  const built = (options) => {
    const container = wire((rc) => rc.setRule("db", () => 1, options));
    container.get("db");
    return container;
  };
  let kept;
  const container = wire((rc) => void (kept = rc));
  const actions = [
    () => wire((rc) => rc.setManifest(Store, overloads())).get(Store),
    () => wire((rc) => rc.setManifest(Disk, [])).get(Store),
    () => wireWith({ strict: true }).get(Store),
    () => wireWith({ strict: true }, app, (rc) => rc.setRule("a", () => 2)),
    () => wire((rc) => rc.setRule("a", () => 2, { override: true })),
    () => kept.include(app),
    () => container.apply(() => void container.apply(app)),
    () => wire(() => Promise.resolve()),
    () => wire({ name: "mail", configure: () => fail(new RangeError("no host")) }),
    () => wire((rc) => rc.setRule("a", () => 1, { init: () => Promise.resolve() })).get("a"),
    () => wire((rc) => rc.setRule("a", () => 1, { initAsync: () => fail() })).getAsync("a"),
    () =>
      wire((rc) => rc.setRule("a", () => 1, { initAsync: () => Promise.reject() })).getAsync("a"),
    () => wire((rc) => rc.setGeneralRule(conventionRule(() => fail()))).get("a"),
    () => wire((rc) => rc.setRule("a", () => 1, TRANSIENT)).release("a"),
    () => built({ dispose: async () => await 0 }).disposeSync(),
    () => built({ dispose: () => fail() }).dispose(),
    () => container.dispose().then(() => container.get("a")),
  ];
  const messages = [];
  for (const action of actions) {
    await Promise.try(action).catch((error) => messages.push(...linesOf(error)));
  }
  assertEquals(messages, [
    'Cannot build Store: no rule for class "Store", which has no public constructor [no-rule]',
    "  Add rc.setRule(Store, ...)" + OR_DECLARE,
    'Cannot build Store: no manifest for class "Store", which may be abstract: Disk extends it [no-manifest]',
    "  Add rc.setManifest(Store, []), or rc.setRule(Store, get(Disk))",
    'Cannot build Store: no manifest for class "Store", and the container is strict [no-manifest]',
    "  Add rc.setManifest(Store, [])",
    'Cannot call setRule() for a: it replaces a rule of module "app" [invalid-rule]',
    "  In strict mode, add { override: true }",
    "Cannot call setRule() for a: there is nothing to override [invalid-rule]",
    "  Apply the original first",
    "Cannot use this RuleConfig: its module has returned [invalid-rule]",
    "  Use container.apply(...)",
    "Cannot apply modules: this container is applying others [invalid-rule]",
    "  Use rc.include(...)",
    "Cannot apply a module: it is async [invalid-rule]",
    "  Use useAsyncFactory(...)",
    'Cannot apply module "mail": it threw [invalid-rule]',
    "  No rule changed. See the error's cause: RangeError at errors_test.ts",
    "Cannot build a: the init hook of a returned a promise [invalid-rule]",
    "  Move async work to the initAsync option",
    "Cannot build a: the initAsync hook of a threw [construction-failed]",
    "  See the error's cause: Error at container.ts",
    "Cannot build a: the initAsync hook of a threw [construction-failed]",
    "  See the error's cause: undefined",
    "Cannot build a: a general rule threw [construction-failed]",
    "  See the error's cause: Error at container.ts",
    "Cannot release a: it is not a singleton of this container [invalid-rule]",
    "  Release a singleton, from the container that owns it",
    "Cannot synchronously dispose db: its disposer is async [async-not-ready]",
    "  Use await dispose(), or await using",
    "Disposal ended with 1 error(s), from db",
    "Cannot use this container: the container is disposed [disposed]",
    "  Finish with it before disposal",
  ]);
});

Deno.test("a singleton's provider of a scoped key is told only what it lacks", () => {
  const Logger = named("Logger");
  const PerRequest = defineScope("request");
  const module = (rc) =>
    rc.setManifest(Logger, [provider("id")]).setRule("id", () => 1, { lifetime: PerRequest });
  const errors = [
    assertFails(() => wire(module).get(Logger), "captive"),
    ...validate(wire(module)).problems,
  ];
  assertEquals(
    errors.map(({ message }) => message.split("\n").at(-1).trim()),
    Array(2).fill("Set the container's currentScope option, for the provider to follow"),
  );
  const container = wireWith({ currentScope: () => scope }, module);
  const scope = container.createScope(PerRequest);
  assertEquals(container.get(Logger).args[0](), 1);
});
