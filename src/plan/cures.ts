// A refusal knows only the plan that failed. Some cures hold or fail by the way that led to it.
import { Failure } from "../errors/failure.ts";
import { nameOf } from "../keys/key.ts";
import { followsCurrentScope } from "./captive.ts";
import { isGuess } from "./plan.ts";
import type { Plan } from "./records.ts";
import { MAX_DEPTH, neverReady, OR_DECLARE_SCOPE, TOO_DEEP } from "./refusal.ts";

/** Whether it is a `lazy`, a `lazyAsync` or a `provider`. */
export function isDeferring({ rule }: Plan): boolean {
  return rule.later !== undefined;
}

function lacksCurrentScope({ rule, context }: Plan): boolean {
  return rule.kind === "provider" && context.settings.currentScope === undefined;
}

/** The steps from the last that meets the condition on, or all of them if none does. */
function since(way: readonly Plan[], isStart: (plan: Plan) => boolean): readonly Plan[] {
  return way.slice(Math.max(way.findLastIndex(isStart), 0));
}

/** The steps from the last singleton or scoped key on. */
function sinceKeeper(way: readonly Plan[]): readonly Plan[] {
  return since(way, ({ lifetime }) => lifetime !== "transient");
}

/** A rule for the class is no help to `build(Class)`, or to another rule that constructs it. */
function chooseParameters(plan: Plan): string | undefined {
  const { rule, manifest, cell } = plan;
  if (rule.type === undefined || rule === manifest) return;
  const name = nameOf(rule.type);
  if (cell.sort === "one-off") return `Use buildWithConstructor(${name}, withParams(...))`;
  if (isGuess(plan)) return;
  return `Use useConstructor(${name}, withParams(...)) in place of useSoleConstructor(${name})`;
}

/** Whether the consumer is one that could take a scope's input. */
function mayTakeInput(askers: readonly Plan[]): boolean {
  const way = since(askers, ({ key }) => key !== undefined);
  return way[0]?.key !== undefined && way[0].lifetime !== "singleton" ||
    way.some(followsCurrentScope);
}

function cureFor(code: string, askers: readonly Plan[], last: Plan): string | undefined {
  switch (code) {
    case "no-rule":
    case "multiple-constructors":
      return chooseParameters(last);
    case "no-manifest":
      if (!last.fault || !isGuess(last) || !mayTakeInput(askers)) return;
      return last.fault.cure + OR_DECLARE_SCOPE;
    case "no-scope":
      if (!sinceKeeper(askers).some(followsCurrentScope)) return;
      return "Call the provider while the container's currentScope gives a scope of that kind";
    case "captive":
      if (!sinceKeeper(askers).some(lacksCurrentScope)) return;
      return "Set the container's currentScope option, for the provider to follow";
    case "too-deep":
      // A transient from the middle would be built all over again.
      return askers.slice(1).some(({ lifetime }) => lifetime !== "transient")
        ? TOO_DEEP.cure
        : `Keep it to ${MAX_DEPTH} keys: break it with lazy(key)`;
  }
}

function isNeverReady(code: string, askers: readonly Plan[], { lifetime }: Plan): boolean {
  if (code !== "async-not-ready" || lifetime !== "transient") return false;
  const [asker] = since(askers, (plan) => isDeferring(plan) || plan.rule.kind === "lambda");
  return asker !== undefined && isDeferring(asker) && asker.rule.kind !== "lazyAsync";
}

/**
 * The same failure, with a cure that works where it happened.
 *
 * @param asker The plan that made the request, which may not be on the path yet.
 */
export function withFittingCure(failure: Failure, asker?: Plan): Failure {
  const { code, options, trail } = failure;
  const way = [...asker ? [asker] : [], ...trail].filter((step) => "context" in step) as Plan[];
  const last = way.pop();
  if (last === undefined || last !== trail.at(-1)) return failure;
  const { problem, cure } = isNeverReady(code, way, last)
    ? neverReady(last)
    : { problem: failure.problem, cure: cureFor(code, way, last) ?? failure.cure };
  return new Failure(code, problem, cure, options, trail);
}
