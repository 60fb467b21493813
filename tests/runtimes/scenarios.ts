// What every runtime must do alike. It uses nothing but the package and the language, and only
// syntax that Node can strip.
import { all, buildContainer, defineScope, get, InjectError, lazy, token } from "@rulewire/inject";
import { useAsyncFactory, useInstance, useInterfaceImplRule, validate } from "@rulewire/inject";

class Node {
  args: unknown[];
  constructor(...args: unknown[]) {
    this.args = args;
  }
}

function codeOf(action: () => unknown): unknown {
  try {
    return action();
  } catch (error) {
    return error instanceof InjectError ? error.code : error;
  }
}

function rules() {
  class Root extends Node {}
  class Dep extends Node {
    root?: Root;
  }
  class Smtp extends Node {}
  const Mailer = token<Node>("Mailer");
  const container = buildContainer().apply((rc) =>
    rc.setManifest(Root, [Dep, Mailer, all("plugin"), lazy("alias")]).setManifest(Dep, [])
      .setTransformRule(Dep, (c, dep) => void (dep.root = c.get(Root)))
      .setGeneralRule(useInterfaceImplRule({ MailerImpl: Smtp }))
      .addRule("plugin", useInstance(0)).setRule("alias", get(Smtp))
  );
  const root = container.get(Root);
  const [dep, mailer, plugins, later] = root.args as [Dep, Node, number[], () => Node];
  const refused = ["none", Date, Response, URL].map((key) => codeOf(() => container.get(key)));
  return [dep.root === root, mailer === later(), plugins, refused, validate(container).ok];
}

function scopes() {
  class Session extends Node {}
  class Cache extends Node {}
  const PerRequest = defineScope("request", [Request]);
  const container = buildContainer().apply((rc) =>
    rc.setManifest(Session, [Request], { lifetime: PerRequest }).setManifest(Cache, [Session])
  );
  const open = (path: string) =>
    container.createScope(PerRequest, new Request(`http://localhost/${path}`));
  const urls = ["a", "b"].map((path) => (open(path).get(Session).args[0] as Request).url.at(-1));
  return [urls, codeOf(() => container.get(Session)), codeOf(() => open("c").get(Cache))];
}

async function async() {
  let calls = 0;
  const container = buildContainer().apply((rc) =>
    rc.setRule("db", useAsyncFactory(() => Promise.resolve(++calls), []))
  );
  const early = codeOf(() => container.get("db"));
  const [first] = await Promise.all([container.getAsync("db"), container.start()]);
  return [early, first, container.get("db")];
}

async function disposal() {
  const log: string[] = [];
  // Where the runtime lacks these symbols, compilers use the registered ones.
  const DISPOSE = Symbol.dispose ?? Symbol.for("Symbol.dispose");
  const ASYNC_DISPOSE = Symbol.asyncDispose ?? Symbol.for("Symbol.asyncDispose");
  const container = buildContainer().apply((rc) =>
    rc.setRule("pool", () => ({ [ASYNC_DISPOSE]: () => Promise.resolve(log.push("pool")) }))
      .setRule("users", (c) => ({ pool: c.get("pool"), [DISPOSE]: () => log.push("users") }))
  );
  container.get("users");
  const refusal = codeOf(() => container[DISPOSE]());
  await container[ASYNC_DISPOSE]();
  return [refusal, log, codeOf(() => container.get("users"))];
}

function hot() {
  class Job extends Node {}
  class Step extends Node {}
  const PerJob = defineScope("job", [Number]);
  let [sum, disposed] = [0, 0];
  const container = buildContainer().apply((rc) =>
    rc.setManifest(Job, [Step], { lifetime: PerJob, dispose: () => disposed++ })
      .setManifest(Step, [Number], { lifetime: "transient" })
  );
  for (let i = 1; i <= 1000; i++) {
    const scope = container.createScope(PerJob, i);
    sum += (scope.get(Job).args[0] as Step).args[0] as number;
    scope.disposeSync();
  }
  return [sum, disposed, codeOf(() => container.get(Step))];
}

function depth() {
  return [300, 5000].map((length) => {
    const container = buildContainer().apply((rc) => {
      for (let i = 0; i < length; i++) rc.setRule(`k${i}`, (c) => i ? c.get(`k${i - 1}`) : "end");
    });
    return codeOf(() => container.get(`k${length - 1}`));
  });
}

/** The results as JSON. */
export async function runScenarios(): Promise<string> {
  return JSON.stringify({
    rules: rules(),
    scopes: scopes(),
    async: await async(),
    disposal: await disposal(),
    hot: hot(),
    depth: depth(),
  });
}
