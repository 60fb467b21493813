// A refusal knows only the plan that failed. Some cures hold or fail by the way that led to it.
import { Failure } from "../errors/failure.ts";
import { nameOf } from "../keys/key.ts";
import { followsCurrentScope } from "./captive.ts";
import { isGuess } from "./plan.ts";
import type { Plan } from "./records.ts";
import { MAX_DEPTH, neverReady, OR_DECLARE_SCOPE, TOO_DEEP } from "./refusal.ts";

/** Whether it is a `lazy`, a `lazyAsync` or a `provider`. */
export function isDeferring({ rule }: Plan): boolean {
  return rule.lazyDependency !== undefined;
}

function lacksCurrentScope({ rule, container }: Plan): boolean {
  return rule.kind === "provider" && container.settings.currentScope === undefined;
}

/** The steps from the last that meets the condition on, or all of them if none does. */
function since(way: readonly Plan[], isStart: (plan: Plan) => boolean): readonly Plan[] {
  return way.slice(Math.max(way.findLastIndex(isStart), 0));
}

/** The steps from the last singleton or scoped key on. */
function sinceRetainer(way: readonly Plan[]): readonly Plan[] {
  return since(way, ({ lifetime }) => lifetime !== "transient");
}

/** A rule for the class is no help to `build(Class)`, or to another rule that constructs it. */
function chooseParameters(plan: Plan): string | undefined {
  const { rule, manifest, cell } = plan;
  if (rule.type === undefined || rule === manifest) return;
  const name = nameOf(rule.type);
  if (cell.role === "one-off") return `Use buildWithConstructor(${name}, withParams(...))`;
  if (isGuess(plan)) return;
  return `Use useConstructor(${name}, withParams(...)) in place of useSoleConstructor(${name})`;
}

/** Whether the consumer is one that could take a scope's input. */
function mayTakeInput(consumers: readonly Plan[]): boolean {
  const way = since(consumers, ({ key }) => key !== undefined);
  return way[0]?.key !== undefined && way[0].lifetime !== "singleton" ||
    way.some(followsCurrentScope);
}

function cureFor(code: string, consumers: readonly Plan[], last: Plan): string | undefined {
  switch (code) {
    case "no-rule":
    case "multiple-constructors":
      return chooseParameters(last);
    case "no-manifest":
      if (!last.fault || !isGuess(last) || !mayTakeInput(consumers)) return;
      return last.fault.cure + OR_DECLARE_SCOPE;
    case "no-scope":
      if (!sinceRetainer(consumers).some(followsCurrentScope)) return;
      return "Call the provider while the container's currentScope gives a scope of that kind";
    case "captive":
      if (!sinceRetainer(consumers).some(lacksCurrentScope)) return;
      return "Set the container's currentScope option, for the provider to follow";
    case "too-deep":
      // A transient from the middle would be built all over again.
      return consumers.slice(1).some(({ lifetime }) => lifetime !== "transient")
        ? TOO_DEEP.cure
        : `Keep it to ${MAX_DEPTH} keys: break it with lazy(key)`;
  }
}

function isNeverReady(code: string, consumers: readonly Plan[], { lifetime }: Plan): boolean {
  if (code !== "async-not-ready" || lifetime !== "transient") return false;
  const [consumer] = since(consumers, (plan) => isDeferring(plan) || plan.rule.kind === "lambda");
  return consumer !== undefined && isDeferring(consumer) && consumer.rule.kind !== "lazyAsync";
}

/**
 * The same failure, with a cure that works where it happened.
 *
 * @param consumer The plan that made the request, which may not be on the path yet.
 */
export function withFittingCure(failure: Failure, consumer?: Plan): Failure {
  const { code, options, trail } = failure;
  const way = [...consumer ? [consumer] : [], ...trail].filter((step) =>
    "container" in step
  ) as Plan[];
  const last = way.pop();
  if (last === undefined || last !== trail.at(-1)) return failure;
  const { problem, cure } = isNeverReady(code, way, last)
    ? neverReady(last)
    : { problem: failure.problem, cure: cureFor(code, way, last) ?? failure.cure };
  return new Failure(code, problem, cure, options, trail);
}
