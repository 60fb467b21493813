// The instances of a random program, as records of what has happened to them.

/** What the wiring throws on purpose. */
export class Planned extends Error {}

export class Service {
  /** Each has the `service`, and `how` it was got: "injected", "transform", "lazy" and so on. */
  uses = [];
  /** Each has a `call` of a function that it was given, and its `form`, such as "lazy". */
  later = [];
  /** "live", "closing" or "closed". */
  state = "live";
  disposals = 0;
  /** For each hook: "running", "done" or "failed", once it has been called. */
  hooks = { start: undefined, stop: undefined };
  /** The gates of its slow steps: `factory`, `init`, `start`, `stop` and `dispose`. */
  gates = {};
  /** The scope of a scoped service or an input. The container of a singleton that needs to know. */
  place;
  signal;
  /** Whether its own `init` or transform threw. */
  hasFailed = false;
  hasFailedDeferred = false;
  /** Whether a request has given it, or something that was built on it. So it is fully built. */
  isReceived = false;
  /** Whether a disposer was running when it was made. */
  isLate = false;
  /** Whether it was made while a lambda, a transform or a `lazy` was asking for something. */
  wasAskedFor = false;
  /** Of a per-key function's result: its key, and whether `release(key)` may have ended it. */
  tenant;
  isEvicted = false;

  constructor(readonly name, readonly spec) {}

  get isTransient() {
    return this.spec.lifetime === "transient";
  }

  get hasDisposer() {
    return this.spec.disposer !== "none";
  }

  /** Whether its construction ran past the time limit. */
  get isGivenUp() {
    return Boolean(this.gates.factory?.isOverdue || this.gates.init?.isOverdue);
  }

  /** Whether any step ran past its limit. That step then goes on while nothing waits for it. */
  get isOverdue() {
    return Object.values(this.gates).some(({ isOverdue }) => isOverdue);
  }

  /** Whether its `stop` hook has yet to run, or to end. */
  get isStopOwed() {
    if (!this.has("stop") || this.isOverdue) return false;
    if (this.hooks.stop) return this.isIn("stop");
    return this.has("start") ? this.hooks.start === "done" : this.isReceived;
  }

  has(hook) {
    return this.spec.hooks !== undefined && this.spec.hooks[hook] !== "none";
  }

  /** Whether that slow step is running, within its time limit. */
  isIn(step) {
    return Boolean(this.gates[step]?.isAwaited);
  }
}

function findIn(value, isWanted) {
  if (isWanted(value)) return [value];
  if (typeof value !== "object" || value instanceof Service) return [];
  return Object.values(value).flatMap((inner) => findIn(inner, isWanted));
}

/** Looks through lists, `props` and wrappers. */
export function servicesIn(value) {
  return findIn(value, (one) => one instanceof Service);
}

export function functionsIn(value) {
  return findIn(value, (one) => typeof one === "function");
}

/** The services, and all that they lead to by the uses that meet the condition. */
export function reach(services, isFollowed) {
  const found = new Set(services);
  for (const user of found) {
    for (const use of user.uses) if (isFollowed(use, user)) found.add(use.service);
  }
  return found;
}
