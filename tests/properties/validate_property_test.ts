// `validate` and a real build agree on random wiring, as long as all of it is declared.
import { assert, assertEquals, assertGreater, assertInstanceOf } from "@std/assert";
import * as fc from "fast-check";
import { abortSignal, all, consumerName, defineScope, get, InjectError, lazy } from "../../mod.ts";
import { optional, props, provider, useAssistedConstructor, useAsyncFactory } from "../../mod.ts";
import { useAsyncPerKey, useConstructor, useFactory, useInstance, usePerKey } from "../../mod.ts";
import { validate, withParams } from "../../mod.ts";
import { wire } from "../support/container.ts";
import { SETTINGS } from "./search.ts";

const KEYS = ["a", "b", "c", "d", "e"];
const PerUser = defineScope("user", ["user"]);
const PerJob = defineScope("job", ["job"]);
const LIFETIMES = { singleton: "singleton", transient: "transient", user: PerUser, job: PerJob };

const key = fc.constantFrom(...KEYS);
/** A number stands for a key that many places further on, which makes no cycle. */
const target = fc.oneof(
  { weight: 10, arbitrary: fc.integer({ min: 1, max: 3 }) },
  { weight: 1, arbitrary: fc.constantFrom(...KEYS, "user", "job", "user", "job", "missing") },
);
const need = fc.record({
  target,
  form: fc.constantFrom(..."key key key key key optional all all name signal value".split(" ")),
  around: fc.array(fc.constantFrom("props", "props", "lazy", "provider"), { maxLength: 2 }),
});
const rule = fc.record({
  kind: fc.constantFrom(
    ..."factory factory class class async initAsync alias perKey asyncPerKey assisted".split(" "),
  ),
  lifetime: fc.constantFrom("singleton", "singleton", "transient", "transient", "user", "job"),
  needs: fc.array(need, { maxLength: 2 }),
});
const changes = fc.array(
  fc.record({
    method: fc.constantFrom("setRule", "setRule", "addRule", "addRule", "removeRule", "wrapRule"),
    key,
    rule,
  }),
  { maxLength: 3 },
);
/** The root's rules, what it applies next, and the modules of each child in a line of children. */
const wirings = fc.record({
  rules: fc.tuple(...KEYS.map(() => rule)),
  /** Whether a rule supplies the input outside its scopes, which lets a singleton take it. */
  hasGuest: fc.boolean(),
  later: changes,
  children: fc.array(changes, { maxLength: 2 }),
});

function keyFor(consumer, target) {
  return typeof target === "string" ? target : KEYS[KEYS.indexOf(consumer) + target] ?? "leaf";
}

function dependencyOf(consumer, { target, form, around }) {
  const forms = { optional, all, name: consumerName, signal: abortSignal, value: useInstance };
  const wrappers = { lazy, provider, props: (inner) => props({ inner }) };
  const inner = (forms[form] ?? String)(keyFor(consumer, target));
  return around.reduce((dependency, name) => wrappers[name](dependency), inner);
}

class Service {
  constructor(...args) {
    this.args = args;
  }
}

function register(rc, { method, key, rule: { kind, lifetime, needs } }) {
  if (method === "removeRule") return rc.removeRule(key);
  if (method === "wrapRule") return rc.wrapRule(key, (_, inner) => [inner]);
  if (kind === "alias") return rc[method](key, get(keyFor(key, needs[0]?.target ?? 1)));
  const deps = needs.map((need) => dependencyOf(key, need));
  const list = (...args) => args;
  const rule = {
    class: useConstructor(Service, withParams(...deps)),
    async: useAsyncFactory(list, deps),
    perKey: usePerKey(list, deps),
    asyncPerKey: useAsyncPerKey(list, deps),
    assisted: useAssistedConstructor(Service, deps),
  }[kind] ?? useFactory(list, deps);
  const initAsync = kind === "initAsync" ? () => {} : undefined;
  rc[method](key, rule, { lifetime: LIFETIMES[lifetime], initAsync });
}

/** The containers, the root first. */
function realise({ rules, hasGuest, later, children }) {
  const moduleOf = (changes) => (rc) => changes.forEach((change) => register(rc, change));
  const containers = [wire(
    (rc) => rc.declareScope(PerUser).declareScope(PerJob).setRule("leaf", useInstance(0)),
    (rc) => hasGuest && rc.setRule("user", useInstance("guest")),
    moduleOf(rules.map((rule, index) => ({ method: "setRule", key: KEYS[index], rule }))),
  )];
  for (const changes of children) containers.push(containers.at(-1).createChild(moduleOf(changes)));
  containers[0].apply(moduleOf(later));
  return containers;
}

/** Calls each function in the value, and each in what those give. A cycle of them has no end. */
async function callAll(value) {
  const found = new Set([value]);
  for (const one of found) {
    if (typeof one === "function") {
      if (found.size < 500) found.add(await one());
    } else if (typeof one === "object" && !(one instanceof AbortSignal)) {
      for (const inner of Object.values(one)) found.add(inner);
    }
  }
}

/** For each dependency, the error of building and using it in the last container, if any. */
async function build(containers, dependencies) {
  const scopes = containers.map((one) => one.createScope(PerUser, 1).createScope(PerJob, 2));
  // A `lazy` cannot wait, so a program builds its async keys first.
  for (const scope of scopes) {
    for (const key of KEYS) {
      for (const dependency of [key, all(key)]) await scope.getAsync(dependency).catch(() => {});
    }
  }
  const errors = [];
  for (const dependency of dependencies) {
    const used = scopes.at(-1).getAsync(dependency).then(callAll);
    errors.push(await used.catch((error) => error));
  }
  return errors;
}

/** Only the program knows which kind of scope it opens inside which, so `validate` cannot tell. */
function isAboutNesting(error) {
  return ["user", "job"].every((kind) => error?.message.includes(`scope "${kind}"`));
}

Deno.test("validate() passes exactly what can be built, with scopes, children and every form", async () => {
  const verdicts = { true: 0, false: 0 };
  await fc.assert(
    fc.asyncProperty(wirings, async (wiring) => {
      const containers = realise(wiring);
      const container = containers.at(-1);
      const roots = [...KEYS, ...KEYS.map((key) => all(key))];
      const check = () => roots.map((root) => validate(container, [root]));
      const reports = check();
      const errors = await build(containers, roots);
      if (errors.some(isAboutNesting)) return;
      reports.forEach(({ ok, problems }, index) => {
        const error = errors[index];
        if (error) assertInstanceOf(error, InjectError);
        assertEquals(ok, !error, `root ${index}: ${error ?? problems}`);
        if (error && error.code !== "async-not-ready") {
          assert(problems.some(({ code }) => code === error.code), `${error} ${problems}`);
        }
        if (index < KEYS.length) verdicts[ok]++;
      });
      assertEquals(check().map(({ ok }) => ok), reports.map(({ ok }) => ok), "after the build");
      const isRegistered = (root) => typeof root !== "string" || container.hasRule(root);
      if (validate(container).ok) {
        assert(reports.every(({ ok }, i) => ok || !isRegistered(roots[i])));
      }
    }),
    SETTINGS,
  );
  assertGreater(Math.min(verdicts.true, verdicts.false), SETTINGS.numRuns);
});
