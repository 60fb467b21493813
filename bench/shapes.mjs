// The everyday ways in which one scoped service of a request differs from a plain constructor.
//
//   extra     parameters of its constructor, after its dependencies
//   method    a method of its class
//   beside    another class that it needs
//   rulewire  its wiring. `manifest(keys?, option?)` spells its manifest
//   factory   the body of a peer's factory that does the same. `made` constructs the service
//   use       what a request does with it
//   unwrap    gives the service, from what its consumer got
//   holds     whether the shape has had its effect, in the request of that turn, 0 or 1

const thenDo = (made, statement) => `{ const it = ${made}; ${statement}; return it; }`;

export const SHAPES = {
  lambda: {
    rulewire: (name) =>
      `rc.setRule(${name}, (c) => new ${name}(c.get(Input)), { lifetime: PerRequest });`,
  },
  // Every second request turns out to need the lazy singleton.
  lazy: {
    extra: ["later"],
    method: "load() { this.loaded = this.later(); }",
    rulewire: (_, manifest) => manifest(["Input", "lazy(Shared0)"]),
    factory: (name) =>
      `{ let value; return new ${name}(c.get("input"), () => value ??= c.get("Shared0")); }`,
    use: (name) => `if (i & 1) result.${name}.load();`,
    holds: (it, handler, turn) => it.loaded === (turn ? handler.Shared0 : undefined),
  },
  init: {
    method: "prepare() { this.prepared = true; }",
    rulewire: (_, manifest) => manifest(undefined, "init: (it) => it.prepare()"),
    factory: (_, made) => thenDo(made, "it.prepare()"),
    holds: (it) => it.prepared,
  },
  transform: {
    rulewire: (name, manifest) =>
      `${manifest()} rc.setTransformRule(${name}, (c, it) => { it.set = c.get(Shared0); });`,
    factory: (_, made) => thenDo(made, `it.set = c.get("Shared0")`),
    holds: (it, handler) => it.set === handler.Shared0,
  },
  wrapper: {
    beside: "class Wrapper { constructor(inner) { this.inner = inner; } }",
    rulewire: (name, manifest) =>
      `${manifest()} rc.wrapRule(${name}, (c, inner) => new Wrapper(inner));`,
    factory: (_, made) => `new Wrapper(${made})`,
    unwrap: (it) => it.inner,
  },
  // A general transform that matches nothing in the request. With factories, one writes nothing.
  unmatched: {
    beside: "class Audited {}",
    rulewire: (_, manifest) =>
      `${manifest()} rc.setGeneralTransformRule(generalTransformRule(
        (c, it) => it instanceof Audited, (c, it) => { it.audited = true; }));`,
    holds: (it) => !it.audited,
  },
  disposable: {
    method: "[Symbol.dispose]() { this.closed = true; }",
    holds: (it) => it.closed,
  },
  // The peer's caller awaits the service by hand.
  async: {
    method: "async open() { this.opened = true; }",
    rulewire: (_, manifest) => manifest(undefined, "initAsync: (it) => it.open()"),
    holds: (it) => it.opened,
  },
};
