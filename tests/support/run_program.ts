// Runs a drawn program, and notes each promise of docs/lifetimes.md that it sees broken.
import { buildContainer, InjectError } from "../../mod.ts";
import { KEYS } from "./random_program.ts";
import { KINDS, Planned, Services, servicesIn } from "./random_services.ts";
import { Scheduler } from "./scheduler.ts";

const NAMES = Array.from({ length: KEYS }, (_, key) => `k${key}`);

function isTransient({ spec }) {
  return spec.lifetime === "transient";
}

function hasDisposer({ spec }) {
  return spec.disposer !== "none";
}

/** The services, and all that they lead to by the uses that meet the condition. */
function reach(services, isFollowed) {
  const found = new Set(services);
  for (const user of found) {
    for (const use of user.uses) if (isFollowed(use, user)) found.add(use.service);
  }
  return found;
}

function describe(error) {
  if (error instanceof AggregateError) return `disposers-threw ${error.errors.length}`;
  return `${error.code} ${error.path}`;
}

function isExpected(error) {
  if (error instanceof AggregateError) return error.errors.every(isExpected);
  if (error instanceof InjectError) return error.cause === undefined || isExpected(error.cause);
  return error instanceof Planned;
}

class Run {
  faults = [];
  scheduler = new Scheduler();
  #services;
  #isWild;
  /** The containers and scopes, the root first. */
  #places = [];
  #containers = [];
  /** What requests have given. */
  #received = [];
  /** What requests to a container have given. The transients among those are the caller's. */
  #handedOver = [];
  /** What was got during a disposal. A transient among those may be the caller's, or not. */
  #gotLate = [];
  /** Each has a `user` that was not yet disposed when the disposal of what it `used` began. */
  #outlived = [];
  /** The planned failures that requests have reported. */
  #reported = [];

  constructor(wiring, jit) {
    this.#isWild = wiring.isWild;
    this.#services = new Services(wiring, this.scheduler, this);
    this.#addContainer(buildContainer({ jit }).apply(this.#services.base));
  }

  #addContainer(container) {
    this.#containers.push(container);
    this.#places.push(container);
  }

  /** On a cycle some use must yield, and a `provider` does not keep what it gave from a release. */
  #orders = ({ how }) => how === "injected" || !this.#isWild && ["lazy", "transform"].includes(how);

  onUse(user, service, how) {
    const isDuringDisposal = user.state !== "live" || this.#containers.some((one) => one.disposed);
    if (["lazy", "provider"].includes(how) && isDuringDisposal) this.#gotLate.push(service);
    // What a lambda or a transform will ask for cannot be known before a disposer has it run.
    const isNewLambda = user.spec.kind === "lambda" && (how === "injected" || user.isLate);
    const isUnforeseen = isDuringDisposal &&
      (isNewLambda || how === "transform" || how === "visit");
    if (this.#isWild || service.state === "live" || isUnforeseen) return;
    if (how === "injected") this.faults.push(`${user.name} is built on a disposed ${service.name}`);
    else this.#outlived.push({ user, used: service });
  }

  onDisposal(used) {
    for (const user of this.#services.made) {
      if (user === used || user.state === "closed" || !hasDisposer(user)) continue;
      if (reach([user], this.#orders).has(used)) this.#outlived.push({ user, used });
    }
  }

  /** Logs the outcome of an operation. `onError` runs as early as a user's `catch` would. */
  async #track(name, operation, onError?) {
    const { scheduler } = this;
    const label = `${name}@${scheduler.log.length}`;
    scheduler.note(label);
    scheduler.unsettled.add(label);
    try {
      const result = operation();
      const value = result instanceof Promise ? await result : result;
      scheduler.note(label, "ok", ...servicesIn(value).map(({ name }) => name));
      return value;
    } catch (error) {
      scheduler.note(label, describe(error));
      if (!isExpected(error)) {
        this.faults.push(`${label} threw ${error.cause?.stack ?? error.stack}`);
      }
      onError?.(error);
    } finally {
      scheduler.unsettled.delete(label);
    }
  }

  #hasReason(code, method, place) {
    if (code === "circular" || code === "too-deep") return this.#isWild;
    if (code === "async-not-ready") return method === "get" || this.#services.wasTooEarly;
    return code !== "disposed" || place.disposed;
  }

  async #request(method, place, key, onError?) {
    const reported = [...this.#reported];
    const value = await this.#track(`${method} ${key}`, () => place[method](key), (error) => {
      const { code, cause } = error;
      if (!this.#hasReason(code, method, place)) this.faults.push(`${key} is wrongly ${code}`);
      if (reported.includes(cause)) this.faults.push(`${key} meets an old failure`);
      if (cause) this.#reported.push(cause);
      onError?.(error);
    });
    this.#received.push(...servicesIn(value));
    if (this.#containers.includes(place)) {
      (place.disposed ? this.#gotLate : this.#handedOver).push(...servicesIn(value));
    }
    return value;
  }

  /** Where there is no child, it is plain which instances a release must have ended. */
  #release(container, key) {
    const due = this.#containers.length > 1
      ? []
      : this.#services.made.filter((service) =>
        service.spec.key === key && service.spec.lifetime === "singleton" && hasDisposer(service)
      );
    return this.#track(`release k${key}`, async () => {
      await container.release(`k${key}`);
      for (const { name, state } of due) {
        if (state !== "closed") this.faults.push(`release() has left ${name}`);
      }
    });
  }

  take(step) {
    const place = this.#places[step.at % this.#places.length];
    const container = this.#containers[step.at % this.#containers.length];
    const key = `k${step.key}`;
    const module = this.#services.module(step.changes);
    const track = (operation) => this.#track(step.do, operation);
    switch (step.do) {
      case "get":
      case "getAsync":
        return this.#request(step.do, place, key, () => {
          const keys = { same: [key], all: NAMES }[step.retries] ?? [];
          for (const next of keys) void this.#request(step.do, place, next);
        });
      case "openGate":
        return this.scheduler.open(step.at);
      case "createScope":
        return track(() => void this.#places.push(place.createScope(KINDS[step.kind])));
      case "createChild":
        return track(() => this.#addContainer(container.createChild(module)));
      case "apply":
        return track(() => void container.apply(module));
      case "start":
        return track(() => container.start());
      case "release":
        return this.#release(container, step.key);
      case "callLater": {
        // From the start of a disposal, only disposers may call these.
        if (this.#containers.some(({ disposed }) => disposed)) return;
        const calls = [...reach(this.#received, () => true)]
          .flatMap(({ state, later }) => state === "live" ? later : []);
        return calls.length > 0 && track(calls[step.at % calls.length]);
      }
      default:
        return track(() => place[step.do]());
    }
  }

  async #drain() {
    await this.scheduler.drain();
    for (const label of this.scheduler.unsettled) this.faults.push(`${label} hangs`);
  }

  /** With nothing in flight and nothing failing, only a fault of the wiring can stop a request. */
  async askAgain() {
    await this.#drain();
    this.#services.isHealed = true;
    for (const container of this.#containers.filter(({ disposed }) => !disposed)) {
      const scope = container.createScope(KINDS.job).createScope(KINDS.task);
      const ask = async (key) => {
        const value = await this.#request("getAsync", scope, key, ({ code }) => {
          if (code === "construction-failed" && !this.#isWild) {
            this.faults.push(`${key} still fails`);
          }
        });
        for (const { name, state } of reach(servicesIn(value), this.#orders)) {
          if (state !== "live") this.faults.push(`${key} gives ${name}, which is disposed`);
        }
      };
      NAMES.forEach(ask);
      await this.#drain();
    }
  }

  async close() {
    let loggedAtEnd;
    void this.#track("dispose", () => this.#containers[0].dispose())
      .then(() => loggedAtEnd = this.scheduler.log.length);
    await this.#drain();
    if (loggedAtEnd < this.scheduler.log.length) this.faults.push("work goes on after dispose()");
    this.#checkDisposals();
  }

  #checkDisposals() {
    const { made } = this.#services;
    const transientsFrom = (services) =>
      reach(services.filter(isTransient), ({ service }) => isTransient(service));
    const callers = transientsFrom(this.#handedOver);
    const unclear = transientsFrom(this.#gotLate);
    for (const service of made.filter(hasDisposer)) {
      const { name, disposals, spec } = service;
      const due = callers.has(service) || spec.kind === "value" ? 0 : 1;
      if (unclear.has(service) ? disposals > 1 : disposals !== due) {
        this.faults.push(`${name} is disposed ${disposals} times, not ${due}`);
      }
    }
    for (const { user, used } of this.#outlived) {
      if (user.disposals > 0) this.faults.push(`${used.name} is disposed before ${user.name}`);
    }
  }
}

/** Gives the program's log, and its `faults`. */
export async function runProgram({ wiring, steps }, jit) {
  const run = new Run(wiring, jit);
  const { scheduler, faults } = run;
  for (const [step, pause] of steps) {
    if (step.do === "drain") await scheduler.drain(step.at);
    else void run.take(step);
    if (pause === "idle") await scheduler.idle();
    else if (pause > 0) await scheduler.pass(pause);
  }
  await run.askAgain();
  await run.close();
  return { log: scheduler.log, faults };
}
