// One run of a random program: its containers, scopes and services, and the oracles that watch them.
import { buildContainer, defineScope, useInstance } from "../../../mod.ts";
import { moduleOf } from "./modules.ts";
import { Scheduler } from "./scheduler.ts";
import { functionsIn, reach, servicesIn } from "./service.ts";
import { Services } from "./services.ts";

/** A container, or a scope if it has a `kind`. */
class Place {
  /** The container or scope itself. */
  api;
  /** The service that a scope was given for each key. */
  inputs = new Map();

  constructor(readonly parent?, readonly kind?) {}

  get container() {
    return this.kind ? this.parent.container : this;
  }

  /** Itself, and the scopes around it. */
  get scopes() {
    return this.kind ? [this, ...this.parent.scopes] : [];
  }

  isWithin(other) {
    return this === other || Boolean(this.parent?.isWithin(other));
  }
}

function describe(error) {
  if (error instanceof AggregateError) {
    return `disposers-threw ${error.errors.map(({ code }) => code ?? "planned")}`;
  }
  // An `apply` that changes several built keys may name any of them.
  return error.code === "already-built" ? error.code : `${error.code} ${error.path}`;
}

export class World {
  faults = [];
  scheduler = new Scheduler();
  services = new Services(this);
  /** The containers and scopes, the root first. */
  places = [];
  containers = [];
  /** What `currentScope` gives. */
  current;
  /** The services and the per-key functions that requests have given. */
  received = [];
  perKeyFunctions = [];
  /** The keys that an alias or a per-key function takes. Those leave no record of what they got. */
  takenUnseen = new Set();
  kinds;
  #oracles;

  /** @param oracles Each takes the world, and gives a method for each event that it wants. */
  constructor(readonly wiring, oracles) {
    const kindOf = (name) => defineScope(name, [name, ...this.#inputsOf(name).map((n) => `k${n}`)]);
    this.kinds = { job: kindOf("job"), task: kindOf("task") };
    this.#oracles = oracles.map((oracle) => oracle(this));
  }

  #inputsOf(kind) {
    return this.wiring.inputs[kind] ?? [];
  }

  note(...words) {
    this.scheduler.note(...words);
  }

  emit(event, subject?) {
    for (const oracle of this.#oracles) oracle[event]?.(subject);
  }

  check(holds, fault) {
    if (!holds) this.faults.push(fault);
  }

  /** The operations of that name that have not settled. */
  underWay(name) {
    return [...this.scheduler.unsettled].filter((operation) => operation.name === name);
  }

  get isAnyContainerDisposed() {
    return this.containers.some(({ api }) => api.disposed);
  }

  get isCurrentScopeEnding() {
    return this.underWay("dispose").length > 0 && Boolean(this.current?.api.disposed);
  }

  #addContainer(parent, changes, create) {
    const place = new Place(parent);
    const identify = (rc) => rc.setRule("container", useInstance(place));
    place.api = create(identify, moduleOf(this, changes));
    this.containers.push(place);
    this.places.push(place);
  }

  createRoot(jit) {
    const { rules, changes, timeout, hasCurrentScope } = this.wiring;
    const currentScope = hasCurrentScope ? () => this.current?.api : undefined;
    const root = buildContainer({ jit, timeout, currentScope });
    const base = [...rules.map((rule, key) => ({ ...rule, key })), ...changes];
    this.#addContainer(undefined, base, (...modules) => root.apply(...modules));
  }

  createChild(parent, changes) {
    this.#addContainer(parent, changes, (...modules) => parent.api.createChild(...modules));
  }

  /** @param open A function from `scopeOpener`, to use in place of `createScope`. */
  openScope(parent, kind, open = (...all) => parent.api.createScope(this.kinds[kind], ...all)) {
    const place = new Place(parent, kind);
    for (const key of this.#inputsOf(kind)) {
      const spec = { key, kind: "input", disposer: "option" };
      place.inputs.set(`k${key}`, this.services.create(spec, [], { place }));
    }
    place.api = open(place, ...place.inputs.values());
    this.places.push(place);
    this.emit("opened", place);
    return place;
  }

  /** A function that is kept from an instance that is, or is being, released is not to be called. */
  mayCall(perKey) {
    return !perKey.isDisposed && this.underWay("release").length === 0;
  }

  callPerKey(perKey, tenant) {
    const result = perKey(tenant);
    this.emit("calledPerKey", { perKey, tenant, result });
    return result;
  }

  /**
   * Logs an operation and its outcome, which the oracles get as the operation's `value` or `error`.
   *
   * @param onError Runs as early as a user's `catch` would.
   */
  async track(operation, action, onError?) {
    const { log, unsettled } = this.scheduler;
    operation.label = `${operation.name}${operation.key ? " " + operation.key : ""}@${log.length}`;
    this.note(operation.label);
    this.emit("began", operation);
    unsettled.add(operation);
    try {
      const result = action();
      operation.value = result instanceof Promise ? await result : result;
    } catch (error) {
      operation.error = error;
    }
    unsettled.delete(operation);
    const { label, value, error } = operation;
    const services = servicesIn(value);
    this.note(label, error ? describe(error) : "ok", ...services.map(({ name }) => name));
    this.received.push(...services);
    for (const one of reach(services, ({ how }) => how === "injected")) one.isReceived = true;
    this.perKeyFunctions.push(...functionsIn(value));
    this.emit(error ? "failed" : "succeeded", operation);
    if (error) onError?.();
  }
}
