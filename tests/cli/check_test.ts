import { assertEquals, assertMatch, assertStringIncludes } from "@std/assert";
import { assertRefused, CLEAN, FAULTY, IMPORTS, project } from "./rulewire.ts";

async function check(source, ...args) {
  using folder = project({ "app.mjs": `${source}\nexport default app;` });
  return await folder.rulewire("check", "app.mjs", ...args);
}

Deno.test("rulewire check exits with 0 on clean wiring", async () => {
  assertEquals(await check(CLEAN), { code: 0, stdout: "No problems in app.mjs\n", stderr: "" });
});

Deno.test("rulewire check prints every problem, builds nothing and exits with 1", async () => {
  const { code, stdout, stderr } = await check(FAULTY);
  assertEquals({ code, stderr }, { code: 1, stderr: "" });
  for (const problem of ["no-rule", "circular", "captive", "multiple-constructors"]) {
    assertStringIncludes(stdout, `[${problem}]`);
  }
  assertMatch(stdout, /\n\n4 problems in app\.mjs\n$/);
});

Deno.test("rulewire check --json prints the report as data", async () => {
  assertEquals(JSON.parse((await check(CLEAN, "--json")).stdout), {
    ok: true,
    problems: [],
    unchecked: [],
  });

  const { code, stdout } = await check(FAULTY, "--json");
  const { ok, problems } = JSON.parse(stdout);
  assertEquals({ code, ok, count: problems.length }, { code: 1, ok: false, count: 4 });
  const { message, ...missing } = problems.find(({ code }) => code === "no-rule");
  assertEquals(missing, { code: "no-rule", path: ["Mailer", "SmtpHost"] });
  assertStringIncludes(message, 'no rule for token "SmtpHost"');
});

Deno.test("rulewire check lists lambdas as unchecked, and --run finds their faults", async () => {
  const source = `const app = (rc) => rc.setRule("mailer", (c) => c.get("host"));`;
  const still = await check(source);
  assertEquals(still.code, 0);
  assertMatch(still.stdout, /^Not checked, as only --run sees into lambdas: .*mailer/);

  const { code, stdout } = await check(source, "--run");
  assertEquals(code, 1);
  assertMatch(stdout, /\[no-rule\][^]*\n1 problem in app\.mjs\n$/);
});

Deno.test("rulewire check --run builds, awaits and disposes", async () => {
  const source = `${IMPORTS}
    const open = async () => console.log("opened");
    const dispose = () => console.log("closed");
    const app = (rc) => rc.setRule("db", useAsyncFactory(async () => [await open()], []), { dispose });`;
  assertEquals(await check(source, "--run"), {
    code: 0,
    stdout: "No problems in app.mjs\n",
    stderr: "opened\nclosed\n",
  });
});

Deno.test("rulewire check --run and graph run no start or stop hook", async () => {
  using folder = project({
    "app.mjs": `${IMPORTS}
      const says = (text) => () => console.log(text);
      export default buildContainer().apply((rc) => rc
        .setManifest(class Worker {}, [], {
          init: says("built"), start: says("started"), stop: says("stopped"), dispose: says("closed"),
        })
        .addRule("listener", () => ({}), { stop: says("stopped") }));`,
  });
  // In a process of its own, so that a hook would be heard however late it ran.
  assertEquals(await folder.inOwnProcess("check", "app.mjs", "--run"), {
    code: 0,
    stdout: "No problems in app.mjs\n",
    stderr: "built\nclosed\n",
  });
  assertEquals(await folder.rulewire("graph", "app.mjs"), {
    code: 0,
    stdout:
      "Worker  (singleton, start and stop hooks)\nlistener #1  (singleton, lambda, stop hook)\n",
    stderr: "",
  });
});

Deno.test("rulewire check --run lists what needs a scope's input as unchecked", async () => {
  const source = `${IMPORTS}
    class Session { constructor(user) {} }
    const User = token("User");
    const lifetime = defineScope("request", [User]);
    const app = (rc) => rc.setManifest(Session, [User], { lifetime });`;
  const { code, stdout } = await check(source, "--run");
  assertEquals(code, 0);
  assertMatch(stdout, /^Not checked, as they need a scope's input: .*Session/);
});

Deno.test("rulewire check counts a refused registration as a problem, whoever applies it", async () => {
  const bad = `${IMPORTS} const bad = (rc) => rc.setManifest(class Mailer {}, [undefined]);`;
  for (const app of ["bad", "buildContainer().apply(bad)"]) {
    const { code, stdout } = await check(`${bad} const app = ${app};`, "--json");
    assertEquals(code, 1);
    assertEquals(JSON.parse(stdout).problems.map(({ code }) => code), ["invalid-rule"]);
  }
});

const THROWING = `const app = (rc) => rc.setRule("db", () => {
  const refused = new AggregateError([new RangeError("port 0")]);
  throw new TypeError("cannot connect", { cause: refused });
});`;

Deno.test("rulewire check --run prints what was thrown, where, and the errors behind it", async () => {
  const { code, stdout } = await check(THROWING, "--run");
  assertEquals(code, 1);
  assertStringIncludes(
    stdout.replace(/at \S*(app\.mjs:\d+):\d+/g, "at $1"),
    `
  Caused by TypeError: cannot connect
  at app.mjs:3
    Caused by AggregateError
    at app.mjs:2
      RangeError: port 0
      at app.mjs:2

1 problem in app.mjs`,
  );
});

Deno.test("rulewire check --run --json gives each failure's cause", async () => {
  const [{ cause }] = JSON.parse((await check(THROWING, "--run", "--json")).stdout).problems;
  assertEquals([cause.name, cause.message], ["TypeError", "cannot connect"]);
  assertMatch(cause.at, /app\.mjs:3:\d+$/);
  assertEquals(cause.cause.errors.map(({ message }) => message), ["port 0"]);
});

Deno.test("rulewire check --run describes a cause that is no error, or is its own cause", async () => {
  const source = `const ring = new Error("ring");
    ring.cause = ring;
    const app = (rc) => [undefined, { size: 1n }, ring].forEach((thrown, index) =>
      rc.setRule("key " + index, () => { throw thrown; }));`;
  const { problems } = JSON.parse((await check(source, "--run", "--json")).stdout);
  assertEquals(problems.map(({ cause }) => [cause.name, cause.message]), [
    [null, "undefined"],
    [null, "{ size: 1n }"],
    ["Error", "ring"],
  ]);
});

Deno.test("rulewire check --run places a cause in the user's code, wherever the error comes from", async () => {
  using folder = project({
    "node_modules/driver/index.mjs": `export function connect() { throw new Error("refused"); }`,
    "app.mjs": `import { runInNewContext } from "node:vm";
      import { connect } from "./node_modules/driver/index.mjs";
      export default (rc) => rc
        .setRule("package", () => connect())
        .setRule("realm", () => runInNewContext("null.port"))
        .setRule("quote", () => { throw new Error("child failed\\n    at run (/child.js:1:2)"); });`,
  });
  const { problems } = JSON.parse(
    (await folder.rulewire("check", "app.mjs", "--run", "--json")).stdout,
  );
  assertEquals(problems.map(({ cause }) => [cause.name, /\w+\.m?js:\d+/.exec(cause.at)?.[0]]), [
    ["Error", "app.mjs:4"],
    ["TypeError", "app.mjs:5"],
    ["Error", "app.mjs:6"],
  ]);
});

Deno.test("rulewire check --run reports a cause that cannot be read, and a disposer's key", async () => {
  const source = `const { proxy, revoke } = Proxy.revocable({}, {});
    revoke();
    const app = (rc) => rc.setRule("a", () => { throw proxy; })
      .setRule("db", () => ({}), { dispose() { throw new Error("still in use"); } });`;
  const { code, stdout, stderr } = await check(source, "--run");
  assertEquals({ code, stderr }, { code: 1, stderr: "" });
  assertMatch(stdout, /Cannot build a: .*\n.*\n {2}Caused by a value that cannot be read\n/);
  assertMatch(
    stdout,
    /Cannot dispose db: a disposer threw .*\n.*\n {2}Caused by Error: still in use/,
  );
});

const SLIP = `${IMPORTS} import { all } from "@rulewire/inject";
  class Router {}
  const app = (rc) => rc.setManifest(Router, [all("route")]).setRule("route", useInstance("/"));`;

Deno.test("rulewire check prints warnings, and fails on them only with --deny-warnings", async () => {
  const stdout = `\
Warning: all("route") is empty, but the key has a setRule in module "app" [empty-list]
  Router
  └ route  parameter 1, module "app"
  all() gives only entries: write rc.addRule("route", ...), or ask for the key itself

No problems and 1 warning in app.mjs
`;
  assertEquals(await check(SLIP), { code: 0, stdout, stderr: "" });
  assertEquals(await check(SLIP, "--run", "--deny-warnings"), { code: 1, stdout, stderr: "" });
  assertEquals((await check(CLEAN, "--deny-warnings")).code, 0);
});

Deno.test("rulewire check --json has warnings when there are any", async () => {
  const { code, stdout } = await check(SLIP, "--json");
  const { ok, warnings: [{ message, ...warning }, ...others] } = JSON.parse(stdout);
  assertEquals([code, ok, others], [0, true, []]);
  assertEquals(warning, { code: "empty-list", path: ["Router", "route"] });
  assertStringIncludes(message, "rc.addRule");
});

Deno.test("rulewire check warns of lazy-async, set-twice and listed-twice", async () => {
  const source = (later) =>
    `${IMPORTS} import { all, lazyAsync } from "@rulewire/inject";
    const lifetime = defineScope("job");
    class Bus {} class Repo {} class Audit {}
    const app = (rc) => rc
      .setManifest(Bus, [${later}("tx"), Repo, all("listener")], { lifetime })
      .setRule("tx", useAsyncFactory(async () => ({}), []), { lifetime })
      .setRule(Repo, useInstance(new Repo())).setRule(Repo, useInstance(new Repo()))
      .addRule("listener", get(Audit)).addRule("listener", get(Audit));`;
  const { code, stdout } = await check(source("lazy"), "--deny-warnings");
  assertEquals(code, 1);
  const codes = [...stdout.matchAll(/^Warning: .* \[(.*)]$/gm)].map(([, code]) => code);
  assertEquals(codes.sort(), ["lazy-async", "listed-twice", "set-twice"]);

  const { warnings } = JSON.parse((await check(source("lazyAsync"), "--json")).stdout);
  assertEquals(warnings.map(({ code }) => code).sort(), ["listed-twice", "set-twice"]);
});

Deno.test("rulewire check --root warns of what no root reaches", async () => {
  async function unused(source, ...args) {
    const { problems, warnings = [] } = JSON.parse((await check(source, "--json", ...args)).stdout);
    return [problems.length, ...warnings.map(({ code, path }) => `${code}: ${path}`)];
  }
  assertEquals(await unused(CLEAN, "--root", "Users"), [0, "unused: Signup", "unused: Clock"]);
  assertEquals(await unused(CLEAN, "--root", "Users", "Clock"), [0, "unused: Signup"]);
  assertEquals(await unused(CLEAN, "--root", "DbUrl", "--root", "Signup"), [0]);
});

Deno.test("rulewire check --root passes over the problems that only unused rules have", async () => {
  const source = `const app = (rc) => rc
    .setManifest(class Spare {}, ["region", "host", "boot", class Bare { constructor(_) {} }])
    .setManifest(class App {}, ["host"]).setRule("boot", useFactory(Array.of, ["key"]), { eager: true });
    import { useFactory } from "@rulewire/inject";`;
  async function culprits(...args) {
    const { problems } = JSON.parse((await check(source, "--json", ...args)).stdout);
    return problems.map(({ path }) => path.at(-1)).sort();
  }
  const everything = ["Bare", "host", "key", "region"];
  assertEquals(await culprits(), everything);
  assertEquals(await culprits("--root", "App"), ["host", "key"]);
  assertEquals(await culprits("--root", "region"), ["key", "region"]);
  assertEquals(await culprits("--root", "App", "--run"), everything);
});

Deno.test("rulewire check refuses a root that no key is called", async () => {
  assertRefused(
    await check(CLEAN, "--root", "signup"),
    'No key is called "signup". Did you mean "Signup"?',
  );
  assertRefused(await check(CLEAN, "--root", "Shop"), "Run rulewire graph to see every name.");
  assertRefused(await check(CLEAN, "--root"), "--root needs a value");
});

Deno.test("rulewire check and graph print no name that looks like a value", async () => {
  using folder = project({
    "app.mjs":
      `export default (rc) => rc.setManifest(class Http {}, ["postgres://u:hunter2@db/app"]);`,
  });
  const formats = ["tree", "json", "html"].map((format) => ["graph", "--format", format]);
  for (const args of [["check", "--run"], ["check", "--json", "--root", "Http"], ...formats]) {
    const { code, stdout, stderr } = await folder.rulewire(...args, "app.mjs");
    assertEquals([code, (stdout + stderr).includes("hunter2")], [1, false], args.join(" "));
    assertStringIncludes(stdout, "(a value)");
  }
});
