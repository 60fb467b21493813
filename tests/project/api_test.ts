// What has been released stays. Add to these lists, and never take from them.
import { assertEquals } from "@std/assert";
import * as library from "../../mod.ts";
import { wire } from "../support/container.ts";

const words = (text) => text.trim().split(/\s+/).sort();

function methodsOf(object) {
  if (object === Object.prototype) return [];
  const own = Object.getOwnPropertyNames(object).filter((name) => name !== "constructor");
  return [...new Set([...own, ...methodsOf(Object.getPrototypeOf(object))])].sort();
}

Deno.test("mod.ts exports these values and no others", () => {
  assertEquals(
    Object.keys(library),
    words(`
    buildContainer InjectError token defineScope attachContainer closestContainer withScope
    isolate injectInto scopeOpener lazyAsync
    optional lazy provider all props consumerName abortSignal
    useInstance get useSoleConstructor useConstructor overloads withParams withParamNames paramName
    useFactory useAsyncFactory useAssistedConstructor usePerKey useAsyncPerKey
    generalRule conventionRule useDefaultConstructor useInterfaceImplRule useProperties
    generalTransformRule validate findWarnings trialRun getGraph toMermaid toDot toTree
  `),
  );
});

Deno.test("containers, scopes, lambdas and modules get these methods and no others", () => {
  const simple = "get hasRule build buildWithConstructor";
  const scope = `${simple} getAsync createScope dispose disposeSync disposed`;
  let config;
  const container = wire((rc) => (config = rc).setRule("c", (c) => c));
  assertEquals(methodsOf(container.get("c")), words(simple));
  assertEquals(methodsOf(container.createScope(library.defineScope("job"))), words(scope));
  assertEquals(
    methodsOf(container),
    words(`${scope} apply scopeFor createChild fork start release on`),
  );
  assertEquals(
    methodsOf(config),
    words(`
    setManifest setRule addRule removeRule wrapRule setGeneralRule setTransformRule
    setGeneralTransformRule declareScope include
  `),
  );
});
