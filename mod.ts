/**
 * A dependency injection container whose classes stay plain: all wiring lives in modules, and the
 * compiler checks it.
 *
 * ```ts
 * import { buildContainer, get, type Module, token } from "@rulewire/inject";
 * import { assertEquals } from "@std/assert";
 *
 * interface Mailer {
 *   send(to: string): string;
 * }
 * class SmtpMailer implements Mailer {
 *   constructor(readonly host: string) {}
 *   send(to: string) {
 *     return `${to} via ${this.host}`;
 *   }
 * }
 * class Signup {
 *   constructor(readonly mailer: Mailer) {}
 * }
 *
 * const Mailer = token<Mailer>("Mailer");
 * const SmtpHost = token<string>("SmtpHost");
 *
 * const app: Module = (rc) =>
 *   rc.setManifest(Signup, [Mailer])
 *     .setManifest(SmtpMailer, [SmtpHost])
 *     .setRule(Mailer, get(SmtpMailer))
 *     .setRule(SmtpHost, () => "localhost");
 *
 * const signup = buildContainer().apply(app).get(Signup);
 * assertEquals(signup.mailer.send("root"), "root via localhost");
 * ```
 *
 * @module
 */

export type * from "./src/keys/types.ts";
export { InjectError, type InjectErrorCode } from "./src/errors/inject_error.ts";
export type * from "./src/rules/types.ts";

export type * from "./src/helpers/types.ts";
export { token, type TokenOptions } from "./src/helpers/token.ts";
export { abortSignal, all, consumerName, optional, props } from "./src/helpers/dependencies.ts";
export { lazy, lazyAsync, provider } from "./src/helpers/lazy.ts";
export { get, useInstance } from "./src/helpers/values.ts";
export {
  overloads,
  paramName,
  useConstructor,
  useSoleConstructor,
  withParamNames,
  withParams,
} from "./src/helpers/constructors.ts";
export { useAssistedConstructor, useAsyncFactory, useFactory } from "./src/helpers/factories.ts";
export { useAsyncPerKey, usePerKey } from "./src/helpers/per_key.ts";
export {
  conventionRule,
  generalRule,
  generalTransformRule,
  useDefaultConstructor,
  useInterfaceImplRule,
  useProperties,
} from "./src/helpers/general_rules.ts";

export type * from "./src/container/types.ts";
export { buildContainer } from "./src/container/container.ts";
export { defineScope } from "./src/container/define_scope.ts";
export { scopeOpener } from "./src/container/scope_opener.ts";
export { attachContainer, closestContainer } from "./src/container/closest.ts";
export { injectInto } from "./src/container/inject_into.ts";
export { isolate } from "./src/container/isolate.ts";
export * from "./src/servers/with_scope.ts";

export type * from "./src/inspect/types.ts";
export { validate } from "./src/inspect/validate.ts";
export { findWarnings } from "./src/inspect/warnings.ts";
export { trialRun } from "./src/inspect/trial_run.ts";
export { getGraph } from "./src/inspect/graph.ts";
export { toDot } from "./src/inspect/dot.ts";
export { toMermaid } from "./src/inspect/mermaid.ts";
export { toTree } from "./src/inspect/tree.ts";
