// Each library's wiring as source text, so that it is the code that a user would write by hand.
//
//   imports    the top of the file
//   keys       what is made once, even in a cold run
//   wire       statements that leave a container in `c`
//   get        an expression that gets `key` from `c`; `key(name)` spells a key
//   request    statements that open a scope with `input`, set `result` to the handler and dispose
//
// A library that lacks a field for a workload sits it out.

const each = (services, line) => services.map(line).join("\n");
const quoted = (name) => `"${name}"`;
const construct = ({ name, deps }, argument) => `new ${name}(${deps.map(argument).join(", ")})`;
const scoped = (services) => services.filter(({ lifetime }) => lifetime === "scoped");
const unscoped = (services) => services.filter(({ lifetime }) => lifetime !== "scoped");

function byHand() {
  const local = (name) => name === "input" ? name : `the${name}`;
  const declare = (services) =>
    each(services, (s) => `const ${local(s.name)} = ${construct(s, local)};`);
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
    request: (services) => `${declare(scoped(services))} result = theHandler;`,
    asyncRequest: (services) =>
      `${declare(scoped(services).slice(0, -1))} await theScoped1.open();
      ${declare(services.slice(-1))} result = theHandler; theScoped0[Symbol.dispose]();`,
  };
}

function rulewire(options) {
  const key = (name) => name === "input" ? "Input" : name;
  function manifest({ name, deps, lifetime, resource }) {
    const init = resource === "async" ? ", initAsync: (it) => it.open()" : "";
    const given = {
      singleton: "",
      transient: `, { lifetime: "transient" }`,
      scoped: `, { lifetime: PerRequest${init} }`,
    };
    return `rc.setManifest(${name}, [${deps.map(key)}]${given[lifetime]});`;
  }
  return {
    // Deno users run the source, and Node users the npm build.
    imports: `const { buildContainer, defineScope, token } =
      await import(globalThis.Deno ? "../../mod.ts" : "../../dist/cjs/mod.mjs");`,
    key,
    keys: () => `const Input = token("Input"), PerRequest = defineScope("request", [Input]);`,
    wire: (services) =>
      `const c = buildContainer(${options}).apply((rc) => { ${each(services, manifest)} });`,
    get: (key) => `c.get(${key})`,
    request: () =>
      "const s = c.createScope(PerRequest, input); result = s.get(Handler); s.disposeSync();",
    asyncRequest: () =>
      "const s = c.createScope(PerRequest, input); result = await s.getAsync(Handler); await s.dispose();",
    fork: (name) => `c.fork((rc) => rc.setRule(${name}, () => input))`,
  };
}

function inferdi(registration) {
  const open = `const s = c.createScope().registerValue("input", input);`;
  return {
    imports: `import { Container } from "@inferdi/inferdi";`,
    key: quoted,
    wire: (services) =>
      `const c = new Container({ strict: false }); ${each(services, registration)}`,
    get: (key) => `c.get(${key})`,
    request: () => `${open} result = s.get("Handler"); s[Symbol.dispose]();`,
    asyncRequest: () =>
      `${open} await s.get("Scoped1").open(); result = s.get("Handler"); await s.dispose();`,
  };
}

function ditox() {
  const key = (name) => `${name}Token`;
  const bind = (to) => (s) =>
    `${to}.bindFactory(${key(s.name)}, (c) => ${
      construct(s, (d) => `c.resolve(${key(d)})`)
    }, { scope: "${s.lifetime}" });`;
  return {
    imports: `import { createContainer, token } from "ditox";`,
    key,
    keys: (services) =>
      each([{ name: "input" }, ...services], ({ name }) => `const ${key(name)} = token();`),
    wire: (services) => `const c = createContainer(); ${each(unscoped(services), bind("c"))}`,
    get: (key) => `c.resolve(${key})`,
    // It keeps a scoped value in the container that has the factory.
    request: (services) =>
      `const s = createContainer(c); s.bindValue(inputToken, input); ${
        each(scoped(services), bind("s"))
      }
      result = s.resolve(HandlerToken); s.removeAll();`,
  };
}

function inversify(jitless) {
  const key = (name) => name === "input" ? `"input"` : name;
  const bind = (to) => ({ name, lifetime }) =>
    `${to}.bind(${name}).toSelf().in${
      lifetime === "transient" ? "Transient" : "Singleton"
    }Scope();`;
  return {
    imports: `import { Container, decorate, inject, injectable } from "inversify";`,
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
    request: (services) =>
      `const s = new Container({ parent: c, jitless: ${jitless} }); s.bind("input").toConstantValue(input);
      ${each(scoped(services), bind("s"))} result = s.get(Handler);`,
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
  return {
    imports: `import { asClass, asFunction, asValue, createContainer } from "awilix";`,
    key: quoted,
    wire: (services) =>
      `const c = createContainer({ injectionMode: "${mode}" });
      ${
        each(
          services,
          (s) =>
            `c.register("${s.name}", ${
              resolver(s)
            }, { lifetime: "${s.lifetime.toUpperCase()}" }));`,
        )
      }`,
    get: (key) => `c.resolve(${key})`,
    request: () =>
      `const s = c.createScope().register("input", asValue(input)); result = s.resolve("Handler");`,
  };
}

function typedInject() {
  const provide = (to) => ({ name, lifetime }) =>
    `${to} = ${to}.provideClass("${name}", ${name}, Scope.${
      lifetime === "transient" ? "Transient" : "Singleton"
    });`;
  return {
    imports: `import { createInjector, Scope } from "typed-inject";`,
    key: quoted,
    keys: (services) =>
      each(services, ({ name, deps }) => `${name}.inject = [${deps.map(quoted)}];`),
    wire: (services) => `let c = createInjector(); ${each(unscoped(services), provide("c"))}`,
    get: (key) => `c.resolve(${key})`,
    request: (services) =>
      `const top = c.provideValue("input", input); let s = top; ${
        each(scoped(services), provide("s"))
      }
      result = s.resolve("Handler"); await top.dispose();`,
  };
}

function tsyringe() {
  const caches = {
    singleton: "instanceCachingFactory",
    transient: "",
    scoped: "instancePerContainerCachingFactory",
  };
  return {
    imports: `import "reflect-metadata"; import tsyringe from "tsyringe";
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
    request: () =>
      `const s = c.createChildContainer().register("input", { useValue: input }); result = s.resolve("Handler");`,
  };
}

export const LIBRARIES = {
  "hand-written": byHand(),
  "rulewire": rulewire(""),
  "rulewire, jit: false": rulewire("{ jit: false }"),
  "inferdi, classes": inferdi((s) =>
    `c.registerClass("${s.name}", ${s.name}, [${s.deps.map(quoted)}], "${s.lifetime}");`
  ),
  "inferdi, factories": inferdi((s) =>
    `c.registerFactory("${s.name}", (c) => ${
      construct(s, (d) => `c.get("${d}")`)
    }, "${s.lifetime}");`
  ),
  "ditox": ditox(),
  "inversify": inversify(true),
  "inversify, jit": inversify(false),
  "(inversify, no scope)": inversifyWithoutScope(),
  "awilix, classic": awilix("CLASSIC", (s) => `asClass(${s.name}`),
  "awilix, proxy": awilix("PROXY", (s) => `asFunction((c) => ${construct(s, (d) => `c.${d}`)}`),
  "typed-inject": typedInject(),
  "tsyringe": tsyringe(),
};
