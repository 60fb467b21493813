// The keys and classes that the container will not build, and what it tells the user to write.
import { Failure } from "../errors/failure.ts";
import { looksLikeValue } from "../errors/stray_value.ts";
import { describe, nameOf, spell } from "../keys/key.ts";
import type { Class, Key } from "../keys/types.ts";
import { keysUnder } from "../rules/key_index.ts";
import type { Declared } from "../rules/recipe.ts";
import { defaultOf, entriesOf, lookUp } from "../rules/registry.ts";
import type { ContainerState, Plan } from "./records.ts";

/** The longest chain of keys that one request may follow. */
export const MAX_DEPTH = 1000;

export const CIRCULAR: Failure = new Failure(
  "circular",
  "its dependencies form a cycle",
  "Break it with lazy(key), or close it in a transform rule with { deferred: true }",
);

export const TOO_DEEP: Failure = new Failure(
  "too-deep",
  "its chain of dependencies is too long",
  `Keep it to ${MAX_DEPTH} keys: break it with lazy(key), or get a key from its middle first`,
);

export const OR_DECLARE_SCOPE = ". If it is a scope's input, add rc.declareScope(kind)";

/** The name, and the name less any one letter. Names that share one of these are a typo apart. */
function spellings(key: Key): string[] {
  const name = nameOf(key).toLowerCase();
  return name.length < 4
    ? [name]
    : [name, ...[...name].map((_, i, all) => all.with(i, "").join(""))];
}

/** A key that has only a wrapper or a transform, or was removed, is as missing as any other. */
function isWorthSuggesting({ registry }: ContainerState, key: Key): boolean {
  const { rule, manifest, inputOf } = lookUp(registry, key);
  return !!(rule ?? inputOf ?? defaultOf(key) ?? manifest?.overloads.length) ||
    entriesOf(registry, key).length > 0;
}

/** The first few registered keys with this spelling. Many may share one, as `k10` to `k99` do. */
function keysSpelt({ registry }: ContainerState, spelling: string): Key[] {
  const found = [];
  for (const key of keysUnder(registry, spellings, spelling)) if (found.push(key) === 4) break;
  return found;
}

function withHint(container: ContainerState, key: Key, addition: string): string {
  const near = [...new Set(spellings(key).flatMap((text) => keysSpelt(container, text)))]
    .filter((other) => other !== key && isWorthSuggesting(container, other));
  const twin = near.find((other) => nameOf(other) === nameOf(key));
  const hint = entriesOf(container.registry, key).length > 0
    ? `It has entries: did you mean all(${spell(key)})?`
    : twin !== undefined
    ? `A different ${describe(twin)} is registered, and keys match by identity: use that one.`
    : near.length && `Did you mean ${near.slice(0, 3).map((k) => `"${nameOf(k)}"`).join(" or ")}?`;
  return `${hint ? `${hint} Otherwise add` : "Add"} ${addition}`;
}

export function noRule(container: ContainerState, key: Key, remark = ""): Failure {
  if (looksLikeValue(key) && entriesOf(container.registry, key).length === 0) {
    return new Failure(
      "no-rule",
      "no rule for a name that looks like a value, and so is not shown",
      "To inject the text itself, write useInstance(value). " +
        `If it is a name, add rc.setRule(name, ...)${OR_DECLARE_SCOPE}`,
    );
  }
  const cure = withHint(container, key, `rc.setRule(${spell(key)}, ...)${OR_DECLARE_SCOPE}`);
  return new Failure("no-rule", `no rule for ${describe(key)}${remark}`, cure);
}

export function noManifest(
  container: ContainerState,
  type: Class,
  reason: string,
  list: string,
): Failure {
  const cure = withHint(container, type, `rc.setManifest(${nameOf(type)}, ${list})`);
  return new Failure("no-manifest", `no manifest for ${describe(type)}, ${reason}`, cure);
}

/** What to ask for in order to get the plan's value. An entry comes only with its list. */
export function spellRequest({ key, lists }: Plan): string {
  return lists ? `all(${spell(key!)})` : spell(key!);
}

function servedClasses(key: Key, declarations: Declared[]): unknown[] {
  return declarations.map(({ type, assists, replaces }) => type ?? assists ?? replaces?.type)
    .filter((type) => type !== key);
}

/** Whether `start` is sure to come to the plan. It may also, by way of another key, if not. */
function isFoundByStart({ container: { registry }, key, lists }: Plan): boolean {
  const { rule, manifest } = lookUp(registry, key!);
  if (rule ?? lists) return true;
  return manifest !== undefined && [...keysUnder(registry, servedClasses, key)].length === 0;
}

function howToWait(plan: Plan): string {
  const { lifetime } = plan;
  if (lifetime === "transient") {
    return "Use await getAsync(...) in place of get(...), and list it among the dependencies";
  }
  const request = `getAsync(${spellRequest(plan)})`;
  if (lifetime !== "singleton") return `Use await scope.${request} first`;
  if (plan.container.hasStartedRoots) return `Add ${spellRequest(plan)} to the roots of start()`;
  const orStart = isFoundByStart(plan) ? ", or await container.start()," : "";
  return `Use await container.${request}${orStart} first`;
}

export function notReady(plan: Plan): Failure {
  if (plan.cell.role === "one-off") {
    const problem = `${nameOf(plan.key!)} is async, and build() cannot wait`;
    const cure = "Use await getAsync(...), of a transient if each instance is to be new";
    return new Failure("async-not-ready", problem, cure);
  }
  const problem = `${nameOf(plan.key!)} is async and not built yet`;
  const cure = `${howToWait(plan)}. A lambda or a transform cannot wait`;
  return new Failure("async-not-ready", problem, cure);
}

/** A `lazy` or a `provider` cannot wait, and an async transient is never there beforehand. */
export function neverReady({ key }: Plan): Failure {
  const problem = `${nameOf(key!)} is an async transient, and lazy() and provider() cannot wait`;
  const cure = "Inject it directly, or give it a longer lifetime and build it first";
  return new Failure("async-not-ready", problem, cure);
}
