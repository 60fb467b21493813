// What messages say of the errors and the strings that may hold a secret.
import { assert, assertEquals, assertFalse, assertMatch, assertStringIncludes } from "@std/assert";
import { all, conventionRule, findWarnings, get, getGraph, lazy, props } from "../../mod.ts";
import { token, trialRun, useAsyncFactory, useFactory, useInstance, validate } from "../../mod.ts";
import { assertFails, assertFailsAsync, fail, named, wire } from "../support/container.ts";

const thrower = (thrown) => () => {
  throw thrown;
};

/** What the message says of the cause. */
function causeIn(thrown) {
  const container = wire((rc) => rc.setRule("a", thrower(thrown)));
  const { message } = assertFails(() => container.get("a"), "construction-failed");
  return message.split("See the error's cause: ")[1];
}

function withStack(stack, message = "hunter2") {
  return Object.defineProperty(new Error(message), "stack", { value: stack });
}

Deno.test("a message gives the class of a user's error and its place, but not its text", () => {
  class LoginError extends Error {
    name = "hunter2";
  }
  const error = new LoginError("wrong password hunter2");
  const [place] = /file:.*secrets_test\.ts:\d+:\d+/.exec(error.stack);
  assertEquals(causeIn(error), `LoginError at ${place}`);
  assertMatch(causeIn(new DOMException("hunter2")), /^DOMException at file:.*secrets_test\.ts:/);
  assertMatch(causeIn(new TypeError()), /^TypeError at file:.*secrets_test\.ts:/);
});

Deno.test("a message gives only the sort of a cause that is no error", () => {
  const causes = ["hunter2", 7, null, Symbol("hunter2"), { constructor: { name: "hunter2" } }, []];
  assertEquals(causes.map(causeIn), [
    "a string",
    "a number",
    "null",
    "a symbol",
    "an object",
    "Array",
  ]);
});

Deno.test("the place is in the user's own code, in any runtime's stack trace", () => {
  const v8 = (...frames) => withStack(["Error: hunter2", ...frames].join("\n    at "));
  const quote = "no\n    at run (/hunter2.js:1:2)\nroot@hunter2:1:2";
  const places = [
    [v8("new URL (node:internal/url:1:2)", "async open (/app/db.js:3:4)"), "/app/db.js:3:4"],
    [v8("f (/app/node_modules/pg/a.js:1:2)", "C:\\My (app)\\db.js:3:4"), "C:\\My (app)\\db.js:3:4"],
    [v8("f (/app/node_modules/pg/a.js:1:2)"), "/app/node_modules/pg/a.js:1:2"],
    [v8("https://u:hunter2@cdn.test/a.js?key=hunter2:1:2"), "https://cdn.test/a.js:1:2"],
    [v8("data:text/javascript,hunter2:1:2", "JSON.parse (<anonymous>)"), undefined],
    [withStack(`Error: ${quote}\n    at /app/db.js:3:4`, quote), "/app/db.js:3:4"],
    [withStack("Error: root@hunter2:1:2", "reworded"), undefined],
    [
      withStack("open@https://app.test/db.js:3:4\n@https://app.test/a.js:1:2"),
      "https://app.test/db.js:3:4",
    ],
    [withStack(undefined), undefined],
  ];
  for (const [error, place] of places) {
    assertEquals(causeIn(error), place ? `Error at ${place}` : "Error");
  }
});

Deno.test("looking at a thrown value never throws", async () => {
  const { proxy: revoked, revoke } = Proxy.revocable({}, {});
  revoke();
  const hostile = new Proxy({}, new Proxy({}, { get: () => () => fail() }));
  const echo = new Proxy([], { get: () => echo });
  const unreadable = Object.defineProperties(new Error(), {
    stack: { get: () => fail() },
    message: { value: Symbol() },
    constructor: { value: revoked },
  });
  for (const cause of [revoked, hostile, echo, unreadable, Object.create(null)]) {
    const container = wire((rc) =>
      rc.setRule("sync", thrower(cause)).setRule("async", useAsyncFactory(thrower(cause), []))
        .setRule("closes", () => ({}), { dispose: thrower(cause) })
        .setRule("asks", get("general")).setGeneralRule(conventionRule(thrower(cause)))
    );
    const errors = [
      assertFails(() => container.get("sync"), "construction-failed"),
      await assertFailsAsync(() => container.getAsync("async"), "construction-failed"),
      assertFails(() => wire(thrower(cause)), "invalid-rule"),
      ...(await trialRun(container)).problems,
    ];
    assertEquals(errors.map((error) => error.cause === cause), Array(7).fill(true));
  }
});

const Http = named("Http");

Deno.test("a missing name that looks like a value has its whole message", () => {
  const app = (rc) => rc.setManifest(Http, ["postgres://u:secret@db/app"]);
  const { message } = assertFails(() => wire(app).get(Http), "no-rule", ["Http", "(a value)"]);
  assertEquals(message.split("\n"), [
    "Cannot build Http: no rule for a name that looks like a value, and so is not shown [no-rule]",
    "  Http",
    '  └ (a value)  parameter 1, module "app"',
    "  To inject the text itself, write useInstance(value). If it is a name, add " +
    "rc.setRule(name, ...). If it is a scope's input, add rc.declareScope(kind)",
  ]);
});

Deno.test("values are told from names by their shape", () => {
  const isHidden = (name) => assertFails(() => wire().get(name), "no-rule").path[0] !== name;
  const values = [
    ["https://api.test/v1", "root:pw@db", "ops@shop.test", "jdbc:oracle:thin", "db.internal:5432"],
    ["/etc/app/key.pem", "./data.db", "~/keys", "C:\\keys", "8080", "10.0.0.1", "2025-03-10"],
    ["Server=db;Password=pw", "host=db password=pw", "login?pw=1", '{ "pw": 1 }', "aHVudGVyMg=="],
    ["-----BEGIN KEY-----\nabc", "Bearer abcdefgh", "eyJhbGciOiJub25lIn0.e30.", "sk_test_abc"],
    ["123e4567-e89b-12d3-a456-426614174000", "deadbeef".repeat(4), "q7Zp2LxV9mKd4RtY8wNc"],
    ["word ".repeat(30)],
  ];
  const names = [
    ["port", "DATABASE_URL", "db.url", "mail:host", "smtp-host", "read timeout", "größe", "k1000"],
    ["@shop/logger", "config/db", "$scope", "Repo<User>", "items[0]", "2fa", "", "s3.bucket.v2"],
    ["OAuth2AuthorizationServerURL", "S3BucketV2ConfigLoader", "HTTP2SERVERPUSHENABLED"],
  ];
  assertEquals(values.flat().filter((value) => !isHidden(value)), []);
  assertEquals(names.flat().filter(isHidden), []);
});

Deno.test("a missing value is in no error, report, warning or graph", async () => {
  const value = "postgres://u:hunter2@db/app";
  const modules = [
    (rc) => rc.setManifest(Http, [value]),
    (rc) => rc.setManifest(Http, [props({ url: lazy(value) })]),
    (rc) => rc.setRule(Http, get(value)).wrapRule(Http, (_, inner) => inner),
    (rc) => rc.setRule(Http, (c) => c.get(value)),
    (rc) => rc.setRule(Http, useAsyncFactory(() => 1, [value])),
    (rc) =>
      rc.setRule(Http, useFactory(() => 1, [value])).setGeneralRule(conventionRule(() => fail())),
  ];
  for (const module of modules) {
    const container = wire(module, (rc) => rc.setRule("spare", useInstance(1)));
    const [report, trial] = [validate(container, [Http, value]), await trialRun(container)];
    assert(!report.ok && !trial.ok);
    const errors = [
      ...report.problems,
      ...trial.problems,
      await container.getAsync(value).catch((error) => error),
      await container.release(value).catch((error) => error),
    ];
    const text = JSON.stringify([
      errors.map(({ stack, path }) => [stack, path]),
      [
        report.unchecked,
        trial.unchecked,
        findWarnings(container, [Http, value]),
        getGraph(container),
      ],
    ]);
    assertFalse(text.includes("hunter2"), text);
  }
});

Deno.test("two missing values are two problems", () => {
  const container = wire((rc) => rc.setManifest(Http, ["https://a.test", "https://b.test"]));
  assertEquals(validate(container).problems.map(({ message }) => /parameter \d/.exec(message)[0]), [
    "parameter 1",
    "parameter 2",
  ]);
});

Deno.test("a registered name and a token are shown, whatever they look like", () => {
  const container = wire((rc) =>
    rc.setRule("/orders", get(token("https://a.test"))).addRule("/health", useInstance(1))
  );
  assertFails(() => container.get("/orders"), "no-rule", ["/orders", "https://a.test"]);
  assertStringIncludes(
    assertFails(() => container.get("/health"), "no-rule").message,
    'all("/health")',
  );
  assertEquals(container.get(all("/health")), [1]);
});
