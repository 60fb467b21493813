// Callers whom the compiler does not check get `invalid-rule` where they make the mistake.
import { assertMatch, assertStringIncludes } from "@std/assert";
import * as rw from "../../mod.ts";
import { assertFails, assertFailsAsync, named, wire } from "../support/container.ts";

const Job = named("Job");
const PerJob = rw.defineScope("job", [Job]);
const one = () => 1;
const within = (module) => () => wire(module);

const MISTAKES = [
  ["the key is undefined", within((rc) => rc.setRule(undefined, one))],
  ["the key is an unexpected function", within((rc) => rc.setRule(one, one))],
  ["the key is null", within((rc) => rc.removeRule(null))],
  ["the key is an unexpected object", within((rc) => rc.addRule(rw.optional("a"), one))],
  ['option "eager" is an unexpected number', within((rc) => rc.setRule("a", one, { eager: 1 }))],
  ['option "override"', within((rc) => rc.setRule("a", one).setRule("a", one, { override: 1 }))],
  ['option "initAsync"', within((rc) => rc.setRule("a", one, { initAsync: true }))],
  ["Pass a function", within((rc) => rc.setRule("a", one, { dispose: "close" }))],
  ['option "deferred"', within((rc) => rc.setTransformRule("a", one, { deferred: 1 }))],
  ["the rule is an unexpected number", within((rc) => rc.setRule("a", 1))],
  ["the rule is an unexpected object", within((rc) => rc.setRule("a", rw.lazy("b")))],
  ["Write get(Port) to share its instance", within((rc) => rc.setRule("a", rw.token("Port")))],
  ["useSoleConstructor(Map)", within((rc) => rc.setRule("a", Map))],
  ["the class is an unexpected string", within((rc) => rc.setManifest("a", []))],
  ["the list is undefined", within((rc) => rc.setManifest(Job))],
  ["parameter 1 is an unexpected object", within((rc) => rc.setManifest(Job, [rw.get("a")]))],
  ["parameter 1 is undefined", within((rc) => rc.setManifest(Job, new Array(1)))],
  ["parameter 2 is null", within((rc) => rc.setManifest(Job, rw.overloads([], ["a", null])))],
  ['there is no option "scope"', within((rc) => rc.setRule("a", one, { scope: "transient" }))],
  ["the options argument is an unexpected string", within((rc) => rc.setRule("a", one, "eager"))],
  ["the options argument is null", within((rc) => rc.setRule("a", one, null))],
  ['option "init" is an unexpected boolean', within((rc) => rc.setRule("a", one, { init: true }))],
  ['option "lifetime"', within((rc) => rc.setRule("a", one, { lifetime: "request" }))],
  [
    "only a singleton can be eager",
    within((rc) => rc.setRule("a", one, { lifetime: PerJob, eager: true })),
  ],
  [
    "its target's lifetime",
    within((rc) => rc.setRule("a", rw.get("b"), { lifetime: "transient" })),
  ],
  ["the wrapper is an unexpected function", within((rc) => rc.wrapRule("a", Job))],
  ["the result of generalRule(...)", within((rc) => rc.setGeneralRule(one))],
  ["the result of generalTransformRule(...)", within((rc) => rc.setGeneralTransformRule("a", one))],
  ["the transform is undefined", within((rc) => rc.setTransformRule("a"))],
  ['there is no option "lazy"', within((rc) => rc.setTransformRule("a", one, { lazy: true }))],
  ["a module is undefined", within(undefined)],
  ["a module is an unexpected object", within([one])],
  ["a module is an unexpected object", within({ configure: 1 })],
  ["the name is an unexpected string", () => rw.token("")],
  ["the name is undefined", () => rw.token()],
  ["the rule is an unexpected number", () => rw.token("Port", { default: 80 })],
  ["optional(): the key", () => rw.optional(undefined)],
  ["all(): the key", () => rw.all(1)],
  ["lazy(): the dependency", () => rw.lazy(one)],
  ["provider(): the dependency", () => rw.provider(null)],
  ["get(): the key", () => rw.get({})],
  ['property "a" is undefined', () => rw.props({ a: undefined })],
  ...[null, "a", ["a"], rw.token("A"), rw.lazy("a")].map((
    x,
  ) => ["props(): the argument", () => rw.props(x)]),
  ["the factory is undefined", () => rw.useFactory(undefined, [])],
  ["the list is undefined", () => rw.useAsyncFactory(one)],
  ["the class is an unexpected function", () => rw.useSoleConstructor(one)],
  ["the result of withParamNames(...)", () => rw.useSoleConstructor(Job, [])],
  ["the result of withParams(...)", () => rw.useConstructor(Job, [])],
  ["the result of paramName(...)", () => rw.withParamNames("a")],
  ["then the type", () => rw.paramName(String, "a")],
  ...[0, 1.5, "1"].map((n) => ["the occurrence", () => rw.paramName("a", String, n)]),
  ["the class is undefined", () => rw.useAssistedConstructor(undefined, [])],
  ["the builder is undefined", () => rw.generalRule(one)],
  ["overrides nothing", () => rw.conventionRule(one, { override: true })],
  ["the action is undefined", () => rw.generalTransformRule(one)],
  ["source 2", () => rw.useInterfaceImplRule(Job, [Job])],
  ...[null, "a", new Map()].map((x) => ["the record", () => rw.useProperties(x)]),
  ["the name is undefined", () => rw.defineScope()],
  ["the list of inputs", () => rw.defineScope("job", Job)],
  ["Job is listed twice", () => rw.defineScope("job", [Job, Job])],
  ["it takes 1 input(s) and got 0", () => wire().createScope(PerJob)],
  ["Pass its inputs: none", () => wire().createScope(rw.defineScope("job"), 1)],
  ["the result of defineScope(...)", () => wire().createScope("job")],
  ["the input is an unexpected number", () => wire().scopeFor(PerJob, 1)],
  ["get(): the dependency is undefined", () => wire().get(undefined)],
  ["hasRule(): the key", () => wire().hasRule(1)],
  ["build(): the class", () => wire().build("a")],
  ["applying, applied, built, disposing, disposed", () => wire().on("created", one)],
  ["the listener is undefined", () => wire().on("built")],
  ['there is no option "stict"', () => rw.buildContainer({ stict: true })],
  ["the node is null", () => rw.attachContainer(null, wire())],
  ["the container is an unexpected object", () => rw.attachContainer({}, {})],
  ["the node is undefined", () => rw.closestContainer()],
  ["parentOf is an unexpected string", () => rw.closestContainer({}, "parent")],
  ["validate(): the container", () => rw.validate(one)],
  ["validate(): the list", () => rw.validate(wire(), Job)],
  ["getGraph(): parameter 1", () => rw.getGraph(wire(), [undefined])],
  ["toTree(): the graph", () => rw.toTree(wire())],
  ["toDot(): the graph", () => rw.toDot(undefined)],
  ["toDot(): the graph", () => rw.toDot({ nodes: [{ id: "0];" }], edges: [], roots: [] })],
  [
    "toMermaid(): the graph",
    () => rw.toMermaid({ nodes: [], edges: [{ from: 0, to: 0 }], roots: [] }),
  ],
];

MISTAKES.forEach(([text, mistake], index) => {
  Deno.test(`mistake ${index + 1} is refused with: ${text}`, () => {
    const { message } = assertFails(mistake, "invalid-rule");
    assertStringIncludes(message, text);
    // It names the call, says what is wrong, and gives a cure.
    assertMatch(
      message,
      /^Cannot (call \w+\(\)|open scope "job").*: \w.+ \[invalid-rule]\n {2}[A-Z]\w+,? [\w("].*[^ ]$/,
    );
  });
});

Deno.test("async functions reject a bad argument, and do not throw", async () => {
  await assertFailsAsync(() => wire().getAsync(undefined), "invalid-rule");
  await assertFailsAsync(() => wire().release(undefined), "invalid-rule");
  await assertFailsAsync(() => rw.trialRun(undefined), "invalid-rule");
});

Deno.test("an option that is undefined is left out", () => {
  const container = wire((rc) =>
    rc.setRule("a", () => "set", { lifetime: undefined, other: undefined })
  );
  assertStringIncludes(container.get("a"), "set");
});
