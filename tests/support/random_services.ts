// Turns drawn wiring into modules, whose instances record what they use and when they are disposed.
import { abortSignal, all, defineScope, get, lazy, optional, props, provider } from "../../mod.ts";
import { useAsyncFactory, useConstructor, useFactory, useInstance } from "../../mod.ts";
import { withParams } from "../../mod.ts";
import { KEYS } from "./random_program.ts";

export const KINDS = { job: defineScope("job"), task: defineScope("task") };

const FORMS = {
  key: (key) => key,
  props: (key) => props({ inner: key }),
  signal: abortSignal,
  optional,
  all,
  lazy,
  provider,
};

/** Transients on a cycle can ask for each other without end, as in their disposers. */
const MAX_SERVICES = 150;

/** What the wiring throws on purpose. */
export class Planned extends Error {}

export class Service {
  /** Each has the `service`, and `how` it was got: "injected", "transform", "lazy" and so on. */
  uses = [];
  /** Each calls one of its `lazy` or `provider` functions. */
  later = [];
  /** "live", "closing" or "closed". */
  state = "live";
  /** Whether a disposer was running when it was made. */
  isLate = false;
  disposals = 0;

  constructor(readonly name, readonly spec) {}
}

export function servicesIn(value) {
  if (value instanceof Service) return [value];
  return typeof value === "object" ? Object.values(value).flatMap(servicesIn) : [];
}

export class Services {
  made = [];
  /** Once this is set, nothing fails any more. */
  isHealed = false;
  /** Whether a lambda or a hook, which cannot wait, has asked for something that was not built. */
  wasTooEarly = false;
  #failed = new Set();
  #wiring;
  #scheduler;
  #watcher;

  /** @param watcher Hears of each use, and of the beginning of each disposal. */
  constructor(wiring, scheduler, watcher) {
    this.#wiring = wiring;
    this.#scheduler = scheduler;
    this.#watcher = watcher;
  }

  /** The module that the program begins with. */
  get base() {
    const { rules, changes } = this.#wiring;
    return this.module([...rules.map((rule, key) => ({ ...rule, key })), ...changes]);
  }

  module(changes) {
    return (rc) => changes.forEach((change) => this.#register(rc, change));
  }

  #register(rc, change) {
    const key = `k${change.key}`;
    if (change.do === "removeRule") rc.removeRule(key);
    else if (change.do === "wrapRule") rc.wrapRule(key, (_, inner) => ({ inner }));
    else if (change.do === "transform") {
      rc.setTransformRule(key, this.#transform(change), { deferred: change.deferred });
    } else rc[change.do](key, ...this.#rule(change));
  }

  #needsOf({ key, lifetime }, needs) {
    const { isWild, rules } = this.#wiring;
    const isSound = ({ target }) =>
      target < KEYS && !(lifetime === "singleton" && rules[target].lifetime in KINDS);
    return needs.map(({ skip, form }) => ({ form, target: key + 1 + skip }))
      .filter((need) => isWild || isSound(need))
      .map(({ form, target }) => ({ form, key: `k${target % KEYS}` }));
  }

  /** Each rule that is drawn to fail does so once. */
  #failOnce(spec) {
    if (this.isHealed || this.#failed.has(spec)) return;
    this.#failed.add(spec);
    this.#scheduler.note("fail", spec.key);
    throw new Planned();
  }

  #ask(request) {
    try {
      return request();
    } catch (error) {
      if (error.code === "async-not-ready") this.wasTooEarly = true;
      throw error;
    }
  }

  #use(user, value, how) {
    for (const service of servicesIn(value)) {
      user.uses.push({ service, how });
      this.#scheduler.note(user.name, how, service.name);
      this.#watcher.onUse?.(user, service, how);
    }
    return value;
  }

  #create(spec, needs, values) {
    if (spec.fails === "construction") this.#failOnce(spec);
    if (this.#wiring.isWild && spec.kind !== "value" && this.made.length > MAX_SERVICES) {
      throw new Planned();
    }
    const service = new Service(`k${spec.key}#${this.made.length}`, spec);
    service.isLate = this.made.some(({ state }) => state === "closing");
    this.made.push(service);
    this.#scheduler.note("make", service.name);
    needs.forEach(({ form }, index) => {
      const value = values[index];
      if (form === "signal") value.onabort = () => this.#scheduler.note("abort", service.name);
      else if (typeof value !== "function") this.#use(service, value, "injected");
      else service.later.push(() => this.#use(service, this.#ask(value), form));
    });
    const dispose = () => this.#dispose(service);
    if (["sync", "throws"].includes(spec.disposer)) service[Symbol.dispose] = dispose;
    if (["slow", "rejects"].includes(spec.disposer)) service[Symbol.asyncDispose] = dispose;
    return service;
  }

  #dispose(service) {
    const { disposer, callsLater } = service.spec;
    this.#scheduler.note("close", service.name);
    service.disposals++;
    service.state = "closing";
    this.#watcher.onDisposal?.(service);
    const end = () => {
      for (const call of callsLater === "inDisposer" ? service.later : []) {
        try {
          call();
        } catch (error) {
          this.#scheduler.note(service.name, "is refused", error.code);
        }
      }
      service.state = "closed";
      this.#scheduler.note("closed", service.name);
      if (disposer === "throws" || disposer === "rejects") throw new Planned();
    };
    return ["slow", "rejects"].includes(disposer) ? this.#scheduler.wait().then(end) : end();
  }

  #rule(spec) {
    const { kind, lifetime, disposer, fails, callsLater, eager } = spec;
    const needs = this.#needsOf(spec, spec.needs);
    if (kind === "alias" && needs.length > 0) return [get(needs[0].key)];
    if (kind === "value") {
      const value = this.#create({ key: spec.key, kind, disposer: "sync" }, [], []);
      return [useInstance(value), { lifetime: "singleton" }];
    }
    const deps = needs.map(({ form, key }) => FORMS[form](key));
    const make = (...values) => this.#create(spec, needs, values);
    const slowly = (action) => (...args) => this.#scheduler.wait().then(() => action(...args));
    const init = (service) => {
      if (callsLater === "inInit") service.later.forEach((call) => call());
      if (fails === "init") this.#failOnce(spec);
    };
    const rule = {
      async: useAsyncFactory(slowly(make), deps),
      lambda: (c) => make(...deps.map((dep) => this.#ask(() => c.get(dep)))),
      class: useConstructor(function (...values) {
        return make(...values);
      }, withParams(...deps)),
    }[kind] ?? useFactory(make, deps);
    const hasInit = fails === "init" || callsLater === "inInit";
    return [rule, {
      lifetime: KINDS[lifetime] ?? lifetime,
      eager: lifetime === "singleton" ? eager : undefined,
      init: hasInit && kind !== "initAsync" ? init : undefined,
      initAsync: kind === "initAsync" ? slowly(init) : undefined,
      dispose: disposer === "option" ? (service) => this.#dispose(service) : undefined,
    }];
  }

  #transform(spec) {
    const [need] = this.#needsOf(spec, spec.need ? [spec.need] : []);
    return (c, instance) => {
      const [service] = servicesIn(instance);
      this.#scheduler.note("transform", service.name);
      // What an alias or a value hands on is someone else's, and its disposal is not reordered.
      const isOwn = service.spec.key === spec.key && service.spec.kind !== "value";
      const how = isOwn ? "transform" : "visit";
      if (need) this.#use(service, this.#ask(() => c.get(need.key)), how);
      if (spec.fails) this.#failOnce(spec);
    };
  }
}
