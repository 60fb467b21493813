import type { Container } from "../container/types.ts";
import type { Dependency } from "../keys/types.ts";
import { canAsk } from "../plan/plan.ts";
import { findProblems } from "./findings.ts";
import { toReport } from "./report.ts";
import { containerBehind, merelyHookedPlans, survey } from "./survey.ts";
import type { Report } from "./types.ts";

/**
 * Finds every wiring problem at once, and builds nothing. It cannot see into lambda rules,
 * wrappers and transforms, and lists their keys as `unchecked`.
 *
 * Of your code it runs only the conditions of general rules. Its roots are keys, and not display
 * names.
 *
 * @param roots Checks only these and what they need, in place of all that is registered.
 *
 * @example
 * ```ts
 * import { buildContainer, token, validate } from "@rulewire/inject";
 * import { assertEquals } from "@std/assert";
 *
 * class Server {
 *   constructor(readonly port: number) {}
 * }
 * const Port = token<number>("Port");
 * const { problems } = validate(buildContainer().apply((rc) => rc.setManifest(Server, [Port])));
 * assertEquals(problems.map(({ path }) => path), [["Server", "Port"]]);
 * ```
 */
export function validate(container: Container, roots?: readonly Dependency[]): Report {
  const state = containerBehind("validate", container);
  const found = survey("validate", state, roots);
  const opaque = found.nodes.map(({ plan }) => plan).filter(canAsk);
  const hooked = roots === undefined ? merelyHookedPlans(state) : [];
  return toReport(
    findProblems(found).map(({ failure }) => failure),
    [...opaque, ...hooked].map(({ key }) => key!),
  );
}
