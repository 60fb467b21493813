import { spell } from "../keys/key.ts";
import { withRole } from "../keys/role.ts";
import type { InjectedEach, Key } from "../keys/types.ts";
import { badArgument, checkKey, refuse } from "../rules/checks.ts";
import type { ScopeKind } from "../rules/types.ts";

/**
 * Makes a kind of scope, to use as a `lifetime` and to open with `createScope`.
 *
 * Wrappers and transforms run once on each scope's input. Outside these scopes, a class that is an
 * input needs a rule or a manifest: the container does not guess at it.
 *
 * @param inputs The keys whose values the opener of each scope supplies, in this order.
 *
 * @example
 * ```ts
 * import { buildContainer, defineScope } from "@rulewire/inject";
 * import { assertStrictEquals } from "@std/assert";
 *
 * class Session {
 *   constructor(readonly request: Request) {}
 * }
 * const PerRequest = defineScope("request", [Request]);
 * const container = buildContainer()
 *   .apply((rc) => rc.setManifest(Session, [Request], { lifetime: PerRequest }));
 *
 * const request = new Request("http://localhost/");
 * await using scope = container.createScope(PerRequest, request);
 * assertStrictEquals(scope.get(Session).request, request);
 * ```
 */
export function defineScope<const Keys extends readonly Key[] = []>(
  name: string,
  inputs?: Keys,
): NoInfer<ScopeKind<InjectedEach<Keys>>> {
  const caller = "defineScope";
  if (typeof name !== "string" || !name) throw badArgument(caller, "the name", name, "some text");
  if (inputs !== undefined && !Array.isArray(inputs)) {
    throw badArgument(caller, "the list of inputs", inputs, "an array of keys");
  }
  const keys = Array.from(inputs ?? [], (key) => checkKey(caller, key));
  const repeated = keys.find((key, index) => keys.indexOf(key) < index);
  if (repeated !== undefined) {
    throw refuse(caller, `${spell(repeated)} is listed twice`, "Give each input a key of its own");
  }
  return withRole("scopeKind", { name, inputs: keys });
}
