// Turns one drawn rule into a real one, with its options.
import { abortSignal, all, lazy, lazyAsync, optional, props, provider } from "../../../mod.ts";
import { scopeOpener, useAsyncFactory, useAsyncPerKey, useConstructor } from "../../../mod.ts";
import { useFactory, usePerKey, withParams } from "../../../mod.ts";
import { functionsIn, Planned, Service } from "./service.ts";

const FORMS = {
  key: (key) => key,
  props: (key) => props({ inner: key }),
  signal: abortSignal,
  opener: (_, { job }) => scopeOpener(job),
  optional: (key) => optional(key),
  all: (key) => all(key),
  lazy: (key) => lazy(key),
  lazyAsync: (key) => lazyAsync(key),
  provider: (key) => provider(key),
};

function isPerKey({ kind }) {
  return kind === "perKey" || kind === "asyncPerKey";
}

/** Takes out of a drawn rule what its kind or its lifetime cannot have. */
function normalise(drawn, needs) {
  const spec = { ...drawn, needs };
  if (isPerKey(spec) && spec.lifetime === "transient") spec.lifetime = "singleton";
  if (isPerKey(spec) || spec.kind === "tenant") {
    // Options would get the function, or a result that is not the rule's own.
    Object.assign(spec, { hooks: undefined, callsLater: "never" });
    if (spec.fails) spec.fails = "construction";
    if (spec.disposer === "option") spec.disposer = "sync";
  }
  if (spec.lifetime !== "singleton") Object.assign(spec, { hooks: undefined, eager: undefined });
  if (spec.lifetime === "transient") spec.needs = needs.filter(({ form }) => form !== "opener");
  // A result that is passed on would not show whose the other dependencies are.
  if (spec.kind === "tenant" && spec.lifetime === "transient") spec.needs = spec.needs.slice(0, 1);
  if (spec.kind === "memoised") spec.needs = [];
  return spec;
}

/** The key that tells a service in which scope or container it is built, if an oracle needs that. */
function placeKeyOf({ lifetime, hooks, needs }) {
  if (lifetime === "job" || lifetime === "task") return lifetime;
  return hooks || needs.some(({ form }) => form === "opener") ? "container" : undefined;
}

function helperOf(world, spec) {
  const { services, kinds } = world;
  const placeKey = placeKeyOf(spec);
  const deps = spec.needs.map(({ form, key }) => FORMS[form](key, kinds));
  if (placeKey) deps.push(placeKey);

  /** Begins one construction. Its `finish` makes the service. */
  function begin(values, facts = {}) {
    const given = spec.needs.map((need, index) => [need, values[index]]);
    facts.signal = given.find(([{ form }]) => form === "signal")?.[1];
    facts.place = placeKey && values.at(-1);
    facts.gates = {};
    const construction = { spec, given, facts, hasThrown: false, finish };
    function finish() {
      construction.hasThrown = true;
      const service = services.create(spec, given, facts);
      construction.hasThrown = false;
      return service;
    }
    world.emit("constructing", construction);
    return construction;
  }

  function makeSlowly({ facts, finish }) {
    const gate = facts.gates.factory = services.createGate(spec);
    const signal = spec.heedsSignal && !services.isHealed ? facts.signal : undefined;
    signal?.addEventListener("abort", () => gate.open());
    return gate.opened.then(() => signal?.aborted ? Promise.reject(new Planned()) : finish());
  }

  const make = (...values) => begin(values).finish();
  const makeAsync = (...values) => makeSlowly(begin(values));

  /** Like a memoised `connect()`: a retry awaits the very promise that has timed out. */
  let last;
  function makeOrRetry(...values) {
    const gate = last?.facts.gates.factory;
    if (gate?.isOverdue && !gate.isOpen) {
      world.note("rejoin", spec.key);
      gate.deadline = services.addDeadline(spec);
      last.facts.place = values.at(-1);
    } else {
      last = begin(values);
      last.result = makeSlowly(last);
    }
    return last.result;
  }

  /** Passes on the result of a per-key function, as the manual's pool per tenant does. */
  function passOn(...values) {
    const isDirect = (_, index) => spec.needs[index]?.form === "key";
    const [perKey] = functionsIn(values.filter(isDirect));
    if (!perKey) return makeAsync(...values);
    services.addDeadline(spec);
    return world.callPerKey(perKey, "north");
  }

  switch (spec.kind) {
    case "async":
      return useAsyncFactory(makeAsync, deps);
    case "memoised":
      return useAsyncFactory(makeOrRetry, deps);
    case "tenant":
      return useAsyncFactory(passOn, deps);
    case "perKey":
      return usePerKey((tenant, ...values) => begin(values, { tenant }).finish(), deps);
    case "asyncPerKey":
      return useAsyncPerKey((tenant, ...values) => makeSlowly(begin(values, { tenant })), deps);
    case "lambda":
      return (c) => make(...deps.map((dep) => services.ask(() => c.get(dep))));
    case "class":
    case "initAsync":
      return useConstructor(function (...values) {
        return make(...values);
      }, withParams(...deps));
    default:
      return useFactory(make, deps);
  }
}

function optionsOf({ services, kinds }, spec) {
  const { kind, lifetime, eager, timeout, fails, callsLater, disposer, hooks } = spec;
  const isInitAsync = kind === "initAsync";
  const init = (service) =>
    services.step(service, "init", isInitAsync, () => {
      service.hasFailed = true;
      for (const call of services.callsOf(service, "inInit")) call();
      if (fails === "init") services.failOnce(spec, service);
      service.hasFailed = false;
    });
  const hook = (name) =>
    hooks && hooks[name] !== "none" ? (service) => services.runHook(service, name) : undefined;
  // The option also gets a per-key function, and what a scope is given for the key.
  const dispose = (one) => one instanceof Service ? services.dispose(one) : one.isDisposed = true;
  return {
    lifetime: kinds[lifetime] ?? lifetime,
    eager,
    timeout,
    init: !isInitAsync && (fails === "init" || callsLater === "inInit") ? init : undefined,
    initAsync: isInitAsync ? init : undefined,
    start: hook("start"),
    stop: hook("stop"),
    dispose: disposer === "option" || isPerKey(spec) ? dispose : undefined,
  };
}

/** Gives the arguments of `setRule` that follow the key. */
export function ruleOf(world, drawn, needs) {
  const spec = normalise(drawn, needs);
  return [helperOf(world, spec), optionsOf(world, spec)];
}
