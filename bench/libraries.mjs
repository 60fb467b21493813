// Each library's wiring as source text, so that it is the code that a user would write by hand.
//
//   imports    statements that load the library, with `import()` so that they can be timed
//   keys       what is made once, even in a cold run
//   wire       statements that leave a container in `c`
//   get        an expression that gets `key` from `c`; `key(name)` spells a key
//   request    statements that open a scope with `input`, set `result` to the handler and dispose.
//              `use` is what the application does with the handler in between
//   asyncRequest  the same, where Scoped1 must be opened and awaited, and Scoped0 disposed
//   shapes     which shapes of shapes.mjs its `request` handles
//
// A library that lacks a field or a shape for a workload sits it out.
import { SHAPES } from "./shapes.mjs";

const each = (services, line) => services.map(line).join("\n");
const quoted = (name) => `"${name}"`;
const construct = ({ name, deps }, argument) => `new ${name}(${deps.map(argument).join(", ")})`;
const scoped = (services) => services.filter(({ lifetime }) => lifetime === "scoped");
const unscoped = (services) => services.filter(({ lifetime }) => lifetime !== "scoped");
const closer = "(it) => it[Symbol.dispose]()";
/** For a library that disposes only what has a method called `dispose`. */
const closeByHand = "result.Scoped0[Symbol.dispose]();";

function byHand() {
  const local = (name) => name === "input" ? name : `the${name}`;
  const declare = (services) =>
    each(services, (s) => `const ${local(s.name)} = ${construct(s, local)};`);
  const close = (services) =>
    each(
      services.filter((s) => s.shape === "disposable"),
      (s) => `${local(s.name)}[Symbol.dispose]();`,
    );
  return {
    imports: "",
    key: (name) => name.slice(1),
    wire(services) {
      const byName = new Map(services.map((s) => [s.name, s]));
      const inline = (name) => construct(byName.get(name), inline);
      const last = services.at(-1);
      if (last.lifetime === "transient") return `const c = () => ${inline(last.name)};`;
      if (last.lifetime === "scoped") return `${declare(unscoped(services))} const c = null;`;
      return `const c = []; ${
        each(services, (s) => `c.push(${construct(s, (d) => `c[${d.slice(1)}]`)});`)
      }`;
    },
    get: (key, { lifetime }) => lifetime === "transient" ? "c()" : `c[${key}]`,
    shapes: ["disposable"],
    request: (services) => `${declare(scoped(services))} result = theHandler; ${close(services)}`,
    asyncRequest: (services) =>
      `${declare(scoped(services).slice(0, -1))} await theScoped1.open();
      ${declare(services.slice(-1))} result = theHandler; ${close(services)}`,
  };
}

function rulewire(options) {
  const key = (name) => name === "input" ? "Input" : name;
  const lifetimes = { transient: `lifetime: "transient"`, scoped: "lifetime: PerRequest" };
  function register({ name, deps, lifetime, shape }) {
    function manifest(keys = deps.map(key), option) {
      const options = [lifetimes[lifetime], option].filter(Boolean);
      return `rc.setManifest(${name}, [${keys}]${options.length ? `, { ${options} }` : ""});`;
    }
    return SHAPES[shape]?.rulewire?.(name, manifest) ?? manifest();
  }
  return {
    // Deno users run the source, and Node users the installed package.
    imports: `const { buildContainer, defineScope, generalTransformRule, lazy, token } =
      await import(globalThis.Deno ? "../../mod.ts" : "@rulewire/inject");`,
    shapes: Object.keys(SHAPES),
    key,
    keys: () => `const Input = token("Input"), PerRequest = defineScope("request", [Input]);`,
    wire: (services) =>
      `const c = buildContainer(${options}).apply((rc) => { ${each(services, register)} });`,
    get: (key) => `c.get(${key})`,
    request: (_, use) =>
      `const s = c.createScope(PerRequest, input); result = s.get(Handler); ${use} s.disposeSync();`,
    asyncRequest: () =>
      "const s = c.createScope(PerRequest, input); result = await s.getAsync(Handler); await s.dispose();",
    fork: (name) => `c.fork((rc) => rc.setRule(${name}, () => input))`,
  };
}

function inferdi(shapes, registration) {
  const open = `const s = c.createScope().registerValue("input", input);`;
  return {
    imports: `const { Container } = await import("@inferdi/inferdi");`,
    shapes,
    key: quoted,
    wire: (services) =>
      `const c = new Container({ strict: false }); ${each(services, registration)}`,
    get: (key) => `c.get(${key})`,
    request: (_, use) => `${open} result = s.get("Handler"); ${use} s[Symbol.dispose]();`,
    asyncRequest: () =>
      `${open} await s.get("Scoped1").open(); result = s.get("Handler"); await s.dispose();`,
  };
}

function ditox() {
  const key = (name) => `${name}Token`;
  const bind = (to) => (s) =>
    `${to}.bindFactory(${key(s.name)}, (c) => ${
      construct(s, (d) => `c.resolve(${key(d)})`)
    }, { scope: "${s.lifetime}"${s.shape === "disposable" ? `, onRemoved: ${closer}` : ""} });`;
  // It keeps a scoped value in the container that has the factory.
  const open = (services) =>
    `const s = createContainer(c); s.bindValue(inputToken, input);
    ${each(scoped(services), bind("s"))}`;
  const finish = "result = s.resolve(HandlerToken); s.removeAll();";
  return {
    imports: `const { createContainer, token } = await import("ditox");`,
    key,
    keys: (services) =>
      each([{ name: "input" }, ...services], ({ name }) => `const ${key(name)} = token();`),
    wire: (services) => `const c = createContainer(); ${each(unscoped(services), bind("c"))}`,
    get: (key) => `c.resolve(${key})`,
    request: (services) => `${open(services)} ${finish}`,
    asyncRequest: (services) => `${open(services)} await s.resolve(Scoped1Token).open(); ${finish}`,
  };
}

function inversify(jitless) {
  const key = (name) => name === "input" ? `"input"` : name;
  const bind = (to) => ({ name, lifetime, shape }) =>
    `${to}.bind(${name}).toSelf().in${lifetime === "transient" ? "Transient" : "Singleton"}Scope()${
      shape === "disposable" ? `.onDeactivation(${closer})` : ""
    };`;
  const open = (services) =>
    `const s = new Container({ parent: c, jitless: ${jitless} });
    s.bind("input").toConstantValue(input); ${each(scoped(services), bind("s"))}`;
  return {
    imports: `const { Container, decorate, inject, injectable } = await import("inversify");`,
    key,
    keys: (services) =>
      each(
        services,
        ({ name, deps }) =>
          `${
            each(deps, (dep, i) => `decorate(inject(${key(dep)}), ${name}, ${i});`)
          } decorate(injectable(), ${name});`,
      ),
    wire: (services) =>
      `const c = new Container({ jitless: ${jitless} }); ${each(unscoped(services), bind("c"))}`,
    get: (key) => `c.get(${key})`,
    request: (services) => `${open(services)} result = s.get(Handler);`,
    asyncRequest: (services) =>
      `${open(services)} await s.get(Scoped1).open(); result = s.get(Handler);
      await s.unbindAllAsync();`,
  };
}

/**
 * Less than the request workload asks for, so it is shown but not compared: `inRequestScope` lasts
 * for one `get`, takes no input and disposes nothing. A variable stands in for the input.
 */
function inversifyWithoutScope() {
  const library = inversify(false);
  return {
    ...library,
    onlyFor: "request",
    wire: (services) =>
      `${library.wire(services)} let current; c.bind("input").toDynamicValue(() => current);
      ${each(scoped(services), (s) => `c.bind(${s.name}).toSelf().inRequestScope();`)}`,
    request: () => "current = input; result = c.get(Handler);",
  };
}

function awilix(mode, resolver) {
  const open = `const s = c.createScope().register("input", asValue(input));`;
  const options = ({ lifetime, shape }) =>
    `{ lifetime: "${lifetime.toUpperCase()}"${
      shape === "disposable" ? `, dispose: ${closer}` : ""
    } }`;
  return {
    imports: `const { asClass, asFunction, asValue, createContainer } = await import("awilix");`,
    key: quoted,
    wire: (services) =>
      `const c = createContainer({ injectionMode: "${mode}" });
      ${each(services, (s) => `c.register("${s.name}", ${resolver(s)}, ${options(s)}));`)}`,
    get: (key) => `c.resolve(${key})`,
    request: () => `${open} result = s.resolve("Handler");`,
    asyncRequest: () =>
      `${open} await s.resolve("Scoped1").open(); result = s.resolve("Handler"); await s.dispose();`,
  };
}

function typedInject() {
  const provide = (to) => ({ name, lifetime }) =>
    `${to} = ${to}.provideClass("${name}", ${name}, Scope.${
      lifetime === "transient" ? "Transient" : "Singleton"
    });`;
  const open = (services) =>
    `const top = c.provideValue("input", input); let s = top; ${
      each(scoped(services), provide("s"))
    }`;
  const finish = `result = s.resolve("Handler"); await top.dispose();`;
  return {
    imports: `const { createInjector, Scope } = await import("typed-inject");`,
    key: quoted,
    keys: (services) =>
      each(services, ({ name, deps }) => `${name}.inject = [${deps.map(quoted)}];`),
    wire: (services) => `let c = createInjector(); ${each(unscoped(services), provide("c"))}`,
    get: (key) => `c.resolve(${key})`,
    request: (services) => `${open(services)} ${finish}`,
    asyncRequest: (services) =>
      `${open(services)} await s.resolve("Scoped1").open(); ${finish} ${closeByHand}`,
  };
}

function tsyringe() {
  const open = `const s = c.createChildContainer().register("input", { useValue: input });`;
  const caches = {
    singleton: "instanceCachingFactory",
    transient: "",
    scoped: "instancePerContainerCachingFactory",
  };
  return {
    imports:
      `await import("reflect-metadata"); const { default: tsyringe } = await import("tsyringe");
      const { container, instanceCachingFactory, instancePerContainerCachingFactory } = tsyringe;`,
    key: quoted,
    wire: (services) =>
      `const c = container.createChildContainer(); ${
        each(services, (s) =>
          `c.register("${s.name}", { useFactory: ${caches[s.lifetime]}((c) => ${
            construct(s, (d) =>
              `c.resolve("${d}")`)
          }) });`)
      }`,
    get: (key) => `c.resolve(${key})`,
    request: () => `${open} result = s.resolve("Handler");`,
    asyncRequest: () =>
      `${open} await s.resolve("Scoped1").open(); result = s.resolve("Handler");
      await s.dispose(); ${closeByHand}`,
  };
}

export const LIBRARIES = {
  "hand-written": byHand(),
  "rulewire": rulewire(""),
  "rulewire, jit: false": rulewire("{ jit: false }"),
  "inferdi, classes": inferdi(
    ["disposable"],
    (s) => `c.registerClass("${s.name}", ${s.name}, [${s.deps.map(quoted)}], "${s.lifetime}");`,
  ),
  "inferdi, factories": inferdi(Object.keys(SHAPES), (s) => {
    const made = construct(s, (d) => `c.get("${d}")`);
    const body = SHAPES[s.shape]?.factory?.(s.name, made) ?? made;
    return `c.registerFactory("${s.name}", (c) => ${body}, "${s.lifetime}");`;
  }),
  "ditox": ditox(),
  "inversify": inversify(true),
  "inversify, jit": inversify(false),
  "(inversify, no scope)": inversifyWithoutScope(),
  "awilix, classic": awilix("CLASSIC", (s) => `asClass(${s.name}`),
  "awilix, proxy": awilix("PROXY", (s) => `asFunction((c) => ${construct(s, (d) => `c.${d}`)}`),
  "typed-inject": typedInject(),
  "tsyringe": tsyringe(),
};
