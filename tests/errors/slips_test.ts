// Slips whose message must lead to the whole cure at once.
import { assert, assertEquals, assertFalse, assertStringIncludes } from "@std/assert";
import { all, defineScope, get, lazy, lazyAsync, optional, props, useInstance } from "../../mod.ts";
import { validate } from "../../mod.ts";
import { assertFails, TRANSIENT, wire } from "../support/container.ts";
import { needs } from "../support/services.ts";

const PerRequest = defineScope("request");
const SCOPED = { lifetime: PerRequest };

function db(url = "localhost") {
  return (rc) => rc.setRule("db", useInstance(url));
}

Deno.test("a module that only returns a module is refused, wherever modules go", () => {
  const takers = [
    (module) => wire(module),
    (module) => wire((rc) => rc.include(module)),
    (module) => wire().createChild(module),
    (module) => wire().fork(module),
  ];
  for (const take of takers) {
    assertStringIncludes(assertFails(() => take(db), "invalid-rule").message, "db(");
    for (const module of [() => ({ configure: db() }), { configure: () => db() }, () => db()]) {
      assertFails(() => take(module), "invalid-rule");
    }
    assertEquals(take(db()).get("db"), "localhost");
  }
});

Deno.test("a module that only returns a module keeps none of its apply, and fails each time", () => {
  const container = wire();
  const other = (rc) => rc.setRule("other", needs());
  assertFails(() => container.apply(other, db), "invalid-rule");
  assertFails(() => container.apply(db), "invalid-rule");
  assertFalse(container.hasRule("other"));
  assert(container.apply(other, db()).hasRule("other"));
});

Deno.test("a module may register nothing, or register and return anything", () => {
  const modules = [
    () => {},
    (rc) => rc,
    () => ({ configure: true }),
    (rc) => (rc.setRule("a", needs()), () => {}),
    (rc) => (rc.include(db()), db()),
    (rc) => (rc.removeRule("a"), db()),
    (rc) => (rc.declareScope(PerRequest), db()),
    (rc) => (rc.wrapRule("a", (_, inner) => inner), db()),
    (rc) => (rc.setTransformRule("a", () => {}), db()),
  ];
  for (const module of modules) assertEquals(wire(module, db("later")).get("db"), "later");
});

const NAMES = ["Controller", "Service", "Repo", "Report"];

/** Controller → Service → Repo → tx, and Report → Repo. Those in `cured` are scoped. */
function layers(cured, link = (key) => key) {
  const options = (key) => cured.includes(key) ? SCOPED : {};
  return wire((rc) =>
    rc.setRule("tx", needs(), SCOPED).setRule("Clock", needs())
      .setRule("Repo", needs("tx", "Clock"), options("Repo"))
      .setRule("Service", needs(link("Repo")), options("Service"))
      .setRule("Controller", needs(link("Service"), "Clock"), options("Controller"))
      .setRule("Report", needs(link("Repo")), options("Report"))
  );
}

/** The last line of a message is its cure. */
const cureOf = ({ message }) => message.split("\n").at(-1);
const namedIn = (text) =>
  [...NAMES, "Clock"].filter((name) => new RegExp(`\\b${name}\\b`).test(text));

Deno.test("one validate() names every key whose lifetime must change", () => {
  for (const link of [undefined, lazy, lazyAsync, optional, (key) => props({ key })]) {
    const { problems } = validate(layers([], link));
    assertEquals([...new Set(problems.map(({ code }) => code))], ["captive"]);
    const keys = namedIn(problems.map(cureOf).join("\n"));
    assertEquals(keys, NAMES, problems.map(({ message }) => message).join("\n"));
    assertEquals(validate(layers(keys, link)).problems, []);
  }
});

Deno.test("a request's captive error names every singleton on its way", () => {
  const scope = layers([]).createScope(PerRequest);
  const error = assertFails(() => scope.get("Controller"), "captive");
  assertEquals(
    namedIn(cureOf(error)).slice(0, 3),
    ["Controller", "Service", "Repo"],
    error.message,
  );
});

Deno.test("the cure of a captive skips transients and aliases, and goes on above them", () => {
  const { problems } = validate(
    wire((rc) =>
      rc.setRule("tx", needs(), SCOPED).setRule("Repo", needs("tx")).setRule("Report", get("Repo"))
        .setRule("Service", needs("Report"), TRANSIENT).setRule("Controller", needs("Service"))
    ),
  );
  assertEquals(namedIn(problems.map(cureOf).join("\n")), ["Controller", "Repo"]);
});

Deno.test("override on a key with only entries says that it is a list, and how to replace it", () => {
  const list = (rc) => rc.addRule("routes", useInstance("/orders"));
  const slips = [
    (rc) => rc.setRule("routes", useInstance("/fake"), { override: true }),
    (rc) => rc.addRule("routes", useInstance("/fake"), { override: true }),
  ];
  const cure = (rc) => rc.removeRule("routes").addRule("routes", useInstance("/fake"));
  for (const how of ["apply", "fork", "createChild"]) {
    for (const slip of slips) {
      const { message } = assertFails(() => wire(list)[how](slip), "invalid-rule");
      for (const words of ["list", "removeRule(", "addRule("]) assertStringIncludes(message, words);
      assertFalse(message.includes("Apply the original first"));
    }
    assertEquals(wire(list)[how](cure).get(all("routes")), ["/fake"]);
  }
});
