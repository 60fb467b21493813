import type { Container } from "../container/types.ts";
import type { Dependency } from "../keys/types.ts";
import { findProblems } from "./findings.ts";
import { toReport } from "./report.ts";
import { contextBehind, survey } from "./survey.ts";
import type { Report } from "./types.ts";

/**
 * Finds every wiring problem at once, and builds nothing. It cannot see into lambda rules, and
 * lists them as `unchecked`.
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
  const found = survey("validate", contextBehind("validate", container), roots);
  return toReport(
    findProblems(found).map(({ failure }) => failure),
    found.nodes.filter(({ plan }) => plan.rule.kind === "lambda").map(({ plan }) => plan.key!),
  );
}
