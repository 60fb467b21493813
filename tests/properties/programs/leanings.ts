// How often each feature is drawn. An even mix seldom has the same few features meet, so each
// program leans one way.

const EVERYDAY = {
  /** How often a program has this leaning. */
  weight: 1,
  kind: { factory: 3, class: 3, async: 5, initAsync: 2, lambda: 1, alias: 1, value: 1 },
  lifetime: { singleton: 6, transient: 3, job: 2, task: 1 },
  form: { key: 10, optional: 1, props: 1, all: 2, lazy: 2, provider: 1, signal: 2 },
  /** Each feature is drawn once in so many times. Those that are not named are never drawn. */
  oneIn: { failure: 6 },
  steps: {
    get: 3,
    getAsync: 8,
    openGate: 6,
    drain: 2,
    createScope: 3,
    createChild: 2,
    start: 2,
    release: 4,
    apply: 2,
    callLater: 2,
    dispose: 2,
    disposeSync: 1,
    learnKind: 1,
  },
};

const EVERYTHING = {
  weight: 2,
  kind: { ...EVERYDAY.kind, memoised: 1, perKey: 1, asyncPerKey: 1, tenant: 1 },
  form: { ...EVERYDAY.form, provider: 2, lazyAsync: 1, opener: 1 },
  oneIn: { failure: 6, hooks: 3, limit: 2, inputs: 2, currentScope: 2 },
  steps: { ...EVERYDAY.steps, passTime: 3, enterScope: 1, callPerKey: 1, releasePerKey: 1 },
};

export const LEANINGS = Object.values({
  everyday: {},
  everything: EVERYTHING,
  failures: { kind: { async: 4, initAsync: 1, factory: 1 }, oneIn: { failure: 3 } },
  transients: { lifetime: { transient: 3, singleton: 1 }, oneIn: { failure: 4 } },
  changes: {
    kind: { async: 1, factory: 1 },
    lifetime: { singleton: 1, transient: 1 },
    steps: { getAsync: 4, openGate: 4, apply: 4, release: 3, createChild: 1 },
  },
  releases: {
    oneIn: { failure: 4 },
    steps: { getAsync: 4, openGate: 5, release: 3, start: 2, createChild: 1 },
  },
  scopes: {
    lifetime: { singleton: 2, transient: 1, job: 2, task: 1 },
    oneIn: { failure: 6, inputs: 2 },
    steps: { getAsync: 6, openGate: 4, drain: 1, createScope: 3, release: 2, dispose: 2 },
  },
  laterCalls: {
    kind: { factory: 3, class: 1, lambda: 1, async: 1 },
    form: { key: 2, lazy: 2, provider: 1, lazyAsync: 1, opener: 1 },
    steps: { getAsync: 5, callLater: 4, openGate: 2, createScope: 1, release: 2, dispose: 1 },
  },
  hooks: {
    weight: 3,
    kind: { class: 3, factory: 2, async: 2, initAsync: 1, lambda: 1, alias: 1 },
    lifetime: { singleton: 6, transient: 1, job: 1 },
    oneIn: { failure: 12, hooks: 1, limit: 3 },
    steps: {
      start: 6,
      drain: 5,
      openGate: 5,
      getAsync: 2,
      release: 2,
      passTime: 1,
      createChild: 1,
      createScope: 1,
      learnKind: 1,
      dispose: 3,
      disposeSync: 1,
    },
  },
  timeLimits: {
    weight: 3,
    kind: { async: 3, initAsync: 3, memoised: 2, class: 2 },
    form: { key: 4, signal: 2, lazy: 1 },
    oneIn: { failure: 8, limit: 1 },
    steps: {
      getAsync: 8,
      passTime: 5,
      openGate: 6,
      createScope: 2,
      start: 1,
      release: 1,
      dispose: 3,
    },
  },
  tenants: {
    weight: 2,
    kind: { asyncPerKey: 5, perKey: 2, tenant: 3, class: 2 },
    lifetime: { singleton: 8, transient: 1, job: 1 },
    form: { key: 6, signal: 1 },
    oneIn: { failure: 6, limit: 2 },
    steps: {
      getAsync: 6,
      callPerKey: 6,
      releasePerKey: 3,
      openGate: 5,
      callLater: 2,
      passTime: 1,
      createScope: 1,
      release: 1,
      dispose: 1,
    },
  },
  currentScope: {
    weight: 2,
    kind: { class: 3, factory: 2, lambda: 1, alias: 1 },
    lifetime: { singleton: 3, transient: 1, job: 2 },
    form: { provider: 7, key: 2, lazy: 1 },
    oneIn: { failure: 12, inputs: 1, currentScope: 1 },
    steps: { get: 12, callLater: 12, createScope: 1, enterScope: 8, createChild: 1, dispose: 1 },
  },
}).map((leaning) => ({ ...EVERYDAY, ...leaning }));
