// The user's side of a random program: its constructors, hooks and disposers.
import { functionsIn, Planned, Service, servicesIn } from "./service.ts";

/** Transients on a cycle can ask for each other without end, as in their disposers. */
const MAX_SERVICES = 150;

export function isSlow(style) {
  return style === "slow" || style === "rejects";
}

export class Services {
  made = [];
  deadlines = [];
  /** Once this is set, nothing fails any more. */
  isHealed = false;
  /** The codes with which lambdas, hooks and disposers have been refused what they asked for. */
  refusals = new Set();
  #asking = 0;
  #failed = new Set();
  #world;

  constructor(world) {
    this.#world = world;
  }

  /** Each rule, hook or transform that is drawn to fail does so once. */
  failOnce(spec, service?) {
    if (this.isHealed || this.#failed.has(spec)) return;
    this.#failed.add(spec);
    if (service) Object.assign(service, { hasFailed: true, hasFailedDeferred: spec.deferred });
    this.#world.note("fail", service?.name ?? spec.key);
    throw new Planned();
  }

  /** Makes a request from inside the wiring. */
  ask(request) {
    this.#asking++;
    try {
      return request();
    } catch (error) {
      this.refusals.add(error.code);
      throw error;
    } finally {
      this.#asking--;
    }
  }

  use(user, value, how, need) {
    for (const service of servicesIn(value)) {
      user.uses.push({ service, how, need });
      this.#world.note(user.name, how, service.name);
      this.#world.emit("used", { user, service, how, need });
    }
    return value;
  }

  /** Notes, and gives, the time limit of a wait that begins now. */
  addDeadline({ timeout = this.#world.wiring.timeout ?? Infinity }) {
    this.deadlines.push(this.#world.scheduler.clock.now + timeout);
    return this.deadlines.at(-1);
  }

  createGate(spec) {
    return this.#world.scheduler.createGate(this.addDeadline(spec));
  }

  /** Runs one step of the service, behind a gate if it is slow. */
  step(service, name, slowly, action) {
    if (!slowly) return action();
    service.gates[name] = this.createGate(service.spec);
    return service.gates[name].opened.then(action);
  }

  /** @param given Pairs of a need and its value. */
  create(spec, given = [], facts = {}) {
    if (spec.fails === "construction") this.failOnce(spec);
    const isBuilt = spec.lifetime !== undefined;
    if (this.#world.wiring.isWild && isBuilt && this.made.length > MAX_SERVICES) {
      throw new Planned();
    }
    const service = Object.assign(new Service(`k${spec.key}#${this.made.length}`, spec), facts);
    service.isLate = this.made.some(({ state }) => state === "closing");
    service.wasAskedFor = this.#asking > 0;
    this.made.push(service);
    this.#world.note(service.isGivenUp ? "make late" : "make", service.name, spec.kind);
    for (const [need, value] of given) this.#inject(service, need, value);
    const dispose = () => this.dispose(service);
    if (["sync", "throws"].includes(spec.disposer)) service[Symbol.dispose] = dispose;
    if (isSlow(spec.disposer)) service[Symbol.asyncDispose] = dispose;
    return service;
  }

  #inject(service, need, value) {
    const { form } = need;
    const use = (how) => (got) => this.use(service, got, how, need);
    const addCall = (form, call) => service.later.push({ form, call });
    if (form === "lazy" || form === "provider") addCall(form, () => use(form)(this.ask(value)));
    else if (form === "lazyAsync") addCall(form, () => value().then(use("lazy")));
    else if (form === "opener") {
      addCall(form, () => void this.#world.openScope(service.place, "job", value));
    } else if (form !== "signal") {
      use("injected")(value);
      for (const perKey of functionsIn(value)) {
        addCall("perKey", async () => {
          if (!this.#world.mayCall(perKey)) return;
          use("perKey")(await this.#world.callPerKey(perKey, "north"));
        });
      }
    }
  }

  /** An `init` hook and a disposer call what gives its result at once. */
  callsOf({ spec, later }, when) {
    return later.filter(({ form }) =>
      spec.callsLater === when && ["lazy", "provider"].includes(form)
    )
      .map(({ call }) => call);
  }

  runHook(service, hook) {
    const { hooks } = service.spec;
    this.#world.note(hook, "hook", service.name);
    this.#world.emit(hook === "start" ? "starting" : "stopping", service);
    service.hooks[hook] = "running";
    return this.step(service, hook, isSlow(hooks[hook]), () => {
      service.hooks[hook] = "failed";
      if (["throws", "rejects"].includes(hooks[hook])) this.failOnce(hooks);
      service.hooks[hook] = "done";
      this.#world.note(hook, "hook done", service.name);
    });
  }

  dispose(service) {
    const { disposer } = service.spec;
    this.#world.note("close", service.name);
    service.disposals++;
    service.state = "closing";
    this.#world.emit("disposing", service);
    return this.step(service, "dispose", isSlow(disposer), () => {
      for (const call of this.callsOf(service, "inDisposer")) {
        try {
          call();
        } catch (error) {
          this.#world.note(service.name, "is refused", error.code);
        }
      }
      service.state = "closed";
      this.#world.note("closed", service.name);
      if (disposer === "throws" || disposer === "rejects") throw new Planned();
    });
  }
}
