// Wiring that runs, but is probably not what its author meant.
import { planStart } from "../container/start_plan.ts";
import type { Container } from "../container/types.ts";
import { nameOf } from "../keys/key.ts";
import type { Dependency } from "../keys/types.ts";
import { depsOf } from "../plan/follow.ts";
import type { ContainerState } from "../plan/records.ts";
import { checkDependencies } from "../rules/checks.ts";
import { containerBehind, type Survey, survey } from "./survey.ts";
import type { Warning } from "./types.ts";
import { lazyAsyncKeys } from "./warnings/lazy_async.ts";
import { emptyLists, keptDefaults, listedTwice, setTwice, twinClasses } from "./warnings/slips.ts";
import { unusedRules } from "./warnings/unused.ts";

const CALLER = "findWarnings";

/** Surveys the roots, the keys whose display names are among them, and what `start` builds. */
function surveyFrom(container: ContainerState, given: unknown): Survey {
  const roots = checkDependencies(CALLER, given);
  const names = new Set(roots.filter((root) => typeof root === "string"));
  const everything = names.size > 0 ? survey(CALLER, container).nodes : [];
  const named = everything.map(({ plan }) => plan).filter(({ key }) => names.has(nameOf(key!)));
  const matched = new Set<unknown>(named.map(({ key }) => nameOf(key!)));
  const others = roots.filter((root) => !matched.has(root));
  return survey(CALLER, container, others, [...named, ...depsOf(planStart(container))]);
}

/**
 * Finds wiring that runs, but is probably a slip. It builds nothing.
 *
 * @param roots What the program asks for itself. Only these, what `start` builds and what those
 * need are then looked at, and every other rule is `unused`. A string here also stands for the
 * classes and tokens of that display name.
 *
 * @example
 * ```ts
 * import { all, buildContainer, findWarnings, token } from "@rulewire/inject";
 * import { assertEquals } from "@std/assert";
 *
 * class Router {
 *   constructor(readonly routes: string[]) {}
 * }
 * const Route = token<string>("Route");
 * const container = buildContainer()
 *   .apply((rc) => rc.setManifest(Router, [all(Route)]).setRule(Route, () => "/orders"));
 * assertEquals(findWarnings(container).map(({ code }) => code), ["empty-list"]);
 * ```
 */
export function findWarnings(container: Container, roots?: readonly Dependency[]): Warning[] {
  const state = containerBehind(CALLER, container);
  const found = roots === undefined ? survey(CALLER, state) : surveyFrom(state, roots);
  return [
    ...twinClasses(found, state),
    ...emptyLists(found),
    ...keptDefaults(found),
    ...lazyAsyncKeys(found),
    ...setTwice(found),
    ...listedTwice(found),
    ...roots === undefined ? [] : unusedRules(found, state),
  ];
}
