import { toFailure } from "../errors/failure.ts";
import type { Key } from "../keys/types.ts";
import { withAliasTargets } from "../plan/follow.ts";
import { planFor } from "../plan/plan.ts";
import { containerOf, type ContainerState, type Isolation } from "../plan/records.ts";
import { ensureReady } from "../resolve/request.ts";
import { badArgument, checkFunction, checkKey, checkOptions, NO_OPTIONS } from "../rules/checks.ts";
import { keysUnder } from "../rules/key_index.ts";
import type { Callback, Declared, Resolvable } from "../rules/recipe.ts";
import { declarationsOf, entriesOf, lineage, lookUp, type Registry } from "../rules/registry.ts";
import { ContainerView } from "./container.ts";
import { ownerBehind } from "./scope.ts";
import { forkContainerState } from "./state.ts";
import type { Container, IsolateOptions } from "./types.ts";

/** The keys, and what they or their entries are aliases of. */
function withTargets(container: ContainerState, keys: Key[]): Set<Key> {
  const dependencies = keys.flatMap((key) => [key, ...entriesOf(container.registry, key)]);
  const plans = withAliasTargets(dependencies.map((dependency) => planFor(container, dependency)));
  return new Set(plans.map(({ key }) => key!));
}

/** A rule like `useInstance`, whose value is made when it is first needed. */
function createFakeRule(key: Key, fake: Callback): Declared {
  let made: { readonly value: unknown } | undefined;
  function call(): unknown {
    try {
      return (made ??= { value: fake(key) }).value;
    } catch (thrown) {
      throw toFailure(thrown, "the fake option");
    }
  }
  return { kind: "value", key, call, options: NO_OPTIONS };
}

function targetsOf(_: Key, declarations: Declared[]): unknown[] {
  return declarations.flatMap(({ target }) => target ?? []);
}

function createIsolation(original: Registry, kept: Set<Key>, fake: Callback): Isolation {
  const registrations = lineage(original).flatMap(({ keys }) => [...keys.values()]);
  const inherited = new WeakSet(registrations.flatMap((one) => declarationsOf(one)));
  const fakeRules = new Map<Key, Declared>();
  /** Whether it was applied to the fork afterwards, by the test. */
  function isApplied(declared: Declared | undefined): declared is Declared {
    return declared !== undefined && !inherited.has(declared);
  }
  function isTargetOfApplied(registry: Registry, key: Key): boolean {
    return [...keysUnder(registry, targetsOf, key)].some((alias) =>
      [lookUp(registry, alias).rule, ...entriesOf(registry, alias)]
        .some((declared) => isApplied(declared) && declared.target === key)
    );
  }
  function isReal(registry: Registry, key: Key, dependency: Resolvable): boolean {
    if (kept.has(key) || isTargetOfApplied(registry, key)) return true;
    const { rule, manifest } = lookUp(registry, key);
    return isApplied(dependency === key ? rule ?? manifest : dependency as Declared);
  }
  return {
    level: original.level,
    dropsScopes: ![...kept].some((key) => lookUp(original, key).inputOf),
    fakeRuleFor(registry, key, dependency) {
      if (isReal(registry, key, dependency)) return undefined;
      if (!fakeRules.has(key)) fakeRules.set(key, createFakeRule(key, fake));
      return fakeRules.get(key);
    },
    entriesOf(registry, key) {
      const entries = entriesOf(registry, key);
      if (kept.has(key)) return entries;
      return entries.some(isApplied) ? entries.filter(isApplied) : [key];
    },
  };
}

/**
 * Gives a fork in which `unit` and the keys in `keep` are real, and every other key is a fake. The
 * real ones need no scope. Fakes are never disposed, awaited or transformed.
 *
 * - A key is faked whatever its rule, lifetime or asynchrony. `all(key)` gives a list of one fake.
 * - The target of a real alias is real too.
 * - A rule or entry that you apply to the fork wins over the fake, but a general rule does not.
 * - If `keep` has a scope's input, the real keys keep their scopes, so open one.
 *
 * @example
 * ```ts
 * import { buildContainer, isolate, token } from "@rulewire/inject";
 * import { assertSpyCalls, spy } from "@std/testing/mock";
 *
 * class Signup {
 *   constructor(readonly send: (to: string) => void) {}
 * }
 * const Send = token<(to: string) => void>("Send");
 * const app = buildContainer().apply((rc) => rc.setManifest(Signup, [Send]));
 *
 * const send = spy();
 * isolate(app, Signup, { fake: () => send }).get(Signup).send("root");
 * assertSpyCalls(send, 1);
 * ```
 */
export function isolate(container: Container, unit: Key, options: IsolateOptions): Container {
  const owner = ownerBehind(container);
  if (!owner || owner.kind) throw badArgument("isolate", "the container", container, "a container");
  checkKey("isolate", unit);
  const { fake, keep = [] } = checkOptions("isolate", options, { fake: "", keep: "" });
  const makeFake = checkFunction("isolate", `option "fake"`, fake);
  if (!Array.isArray(keep)) throw badArgument("isolate", `option "keep"`, keep, "an array of keys");
  ensureReady(owner);

  const original = containerOf(owner);
  const real = withTargets(original, [
    unit,
    ...Array.from(keep, (key) => checkKey("isolate", key)),
  ]);
  const isolation = createIsolation(original.registry, real, makeFake);
  return new ContainerView(forkContainerState(original, { ...original.settings, isolation }), true);
}
