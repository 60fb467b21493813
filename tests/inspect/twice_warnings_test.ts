// The warnings `set-twice` and `listed-twice`.
import { assertEquals, assertStringIncludes } from "@std/assert";
import { all, findWarnings, get, token, useInstance, useSoleConstructor } from "../../mod.ts";
import { named, wire } from "../support/container.ts";
import { needs } from "../support/services.ts";

const [Repo, Audit] = ["Repo", "Audit"].map(named);
const summary = (container) =>
  findWarnings(container).map(({ code, path }) => `${code}: ${path.join(" ")}`);

Deno.test("set-twice finds a rule or manifest that its own module replaces", () => {
  const shop = (rc) => rc.setRule(Repo, needs()).setRule(Repo, needs()).setRule(Repo, needs());
  const manifests = (rc) => rc.setManifest(Repo, []).setManifest(Repo, [useInstance("orders")]);
  const around = (rc) => rc.setRule(Repo, needs()).include(() => {}).setRule(Repo, needs());
  for (const module of [shop, manifests, around, { configure: shop }]) {
    for (const container of [wire(module), wire(module).fork(), wire().createChild(module)]) {
      assertEquals(summary(container), ["set-twice: Repo"]);
    }
  }
  const [{ message }] = findWarnings(wire(shop));
  for (const words of ['module "shop"', "override: true", "token"]) {
    assertStringIncludes(message, words);
  }
});

Deno.test("set-twice passes over what is meant", () => {
  const set = () => (rc) => rc.setRule(Repo, needs());
  const modules = [
    (rc) => rc.setRule(Repo, needs()).setRule(Repo, needs(), { override: true }),
    (rc) => rc.setManifest(Repo, []).setManifest(Repo, [], { override: true }),
    (rc) => rc.setRule(Repo, needs()).removeRule(Repo).setRule(Repo, needs()),
    (rc) => rc.setManifest(Repo, []).setRule(Repo, useSoleConstructor(Repo)),
    (rc) => rc.addRule(Repo, needs()).addRule(Repo, needs()).setRule(Repo, needs()),
    (rc) => rc.include(set()).setRule(Repo, needs()),
    (rc) => rc.include(set(), set()),
    (rc) => rc.setRule(token("Repo"), needs()).setRule(token("Repo"), needs()),
  ];
  for (const module of modules) assertEquals(summary(wire(module)), [], String(module));
  const module = set();
  assertEquals(summary(wire(module).createChild(module).fork(module)), []);
});

Deno.test("set-twice finds manifests of a class that only another key constructs", () => {
  const container = wire((rc) =>
    rc.setManifest(Repo, [useInstance("users")]).setManifest(Repo, [useInstance("orders")])
      .setRule("users", useSoleConstructor(Repo)).setRule("orders", useSoleConstructor(Repo))
  );
  assertEquals(findWarnings(container).map(({ code }) => code), ["set-twice"]);
});

const listing = (rule) => (rc) => rc.addRule("hooks", rule);
const codesOf = (container) => findWarnings(container).map(({ code }) => code);

Deno.test("listed-twice finds two aliases of one key, from whichever modules", () => {
  const once = listing(get(Audit));
  const containers = [
    wire((rc) => rc.addRule("hooks", get(Audit)).addRule("hooks", get(Audit))),
    wire(once, listing(get(Repo)), listing(get(Audit))),
    wire(once).createChild(once),
    wire(once).fork(listing(get(Audit))),
    wire(once, listing(get("audit")), (rc) => rc.setRule("audit", get(Audit))),
  ];
  for (const container of containers) {
    assertEquals(container.get(all("hooks")).filter((hook) => hook instanceof Audit).length, 2);
    assertEquals(codesOf(container), ["listed-twice"]);
    const [{ message }] = findWarnings(container);
    for (const name of ["hooks", "Audit"]) assertStringIncludes(message, name);
  }
});

Deno.test("listed-twice warns once, however many consumers the list has", () => {
  const consumers = (rc) => rc.setRule("a", needs(all("hooks"))).setRule("b", needs(all("hooks")));
  const container = wire(listing(get(Audit)), listing(get(Audit)), consumers);
  assertEquals(codesOf(container), ["listed-twice"]);
});

Deno.test("listed-twice passes over what is no second alias in the same list", () => {
  const modules = [
    listing(get(Repo)),
    listing(get(named("Audit"))),
    listing(useSoleConstructor(Audit)),
    (rc) => rc.addRule("others", get(Audit)),
    (rc) => rc.setRule("hooks", get(Audit)),
    (rc) => rc.removeRule("hooks").addRule("hooks", get(Audit)),
  ];
  for (const module of modules) assertEquals(summary(wire(listing(get(Audit)), module)), []);
});
