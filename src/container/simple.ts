// What lambdas, scopes and containers can all do. The public interfaces say what each method
// gives; here the types are erased, hence the casts to `never`.
import { withPath } from "../errors/failure.ts";
import { isKey, isObject } from "../keys/key.ts";
import type { Dependency, Key } from "../keys/types.ts";
import { DISPOSING, type Owner, type State } from "../owners/records.ts";
import { isSupplied } from "../plan/lookup.ts";
import { createPlan, planOnce } from "../plan/plan.ts";
import { containerOf, type Plan } from "../plan/records.ts";
import type { Build } from "../resolve/build.ts";
import { explainFailure } from "../resolve/explain.ts";
import { buildFresh } from "../resolve/fresh.ts";
import { ensureReady, request } from "../resolve/request.ts";
import { badArgument, checkDependency, checkKey } from "../rules/checks.ts";
import { checkNames, fromParams } from "../rules/constructors.ts";
import type { SimpleContainer } from "../rules/types.ts";

/** Checks the argument only when it is new, so that a known key costs one look-up. */
export function planOf(
  caller: string,
  owner: Owner,
  dependency: Dependency,
  tolerated?: State,
): Plan {
  ensureReady(owner, tolerated);
  const container = containerOf(owner);
  return container.plans.get(dependency) ??
    createPlan(container, checkDependency(caller, dependency));
}

/** The `c` of a lambda, a wrapper or a transform. */
export class SimpleView implements SimpleContainer {
  readonly #owner: Owner;
  readonly #consumer: Build | undefined;

  constructor(owner: Owner, consumer?: Build) {
    this.#owner = owner;
    this.#consumer = consumer;
  }

  /** A lambda can run during disposal, through a `lazy` that a disposer calls. */
  #ensureReady(): void {
    ensureReady(this.#owner, this.#consumer && DISPOSING);
  }

  get(dependency: Dependency): never {
    const plan = planOf("get", this.#owner, dependency, DISPOSING);
    return request(plan, this.#owner, this.#consumer) as never;
  }

  hasRule(key: Key): boolean {
    checkKey("hasRule", key);
    this.#ensureReady();
    try {
      return isSupplied(containerOf(this.#owner), key);
    } catch (thrown) {
      throw explainFailure(withPath(thrown, { key }), this.#owner);
    }
  }

  build(given: unknown, paramNames?: unknown): never {
    if (!isObject(given) || !isKey(given)) {
      throw badArgument("build", "the class", given, "a class or a token");
    }
    const names = checkNames("build", paramNames);
    this.#ensureReady();
    return buildFresh(given, names, this.#owner, this.#consumer) as never;
  }

  buildWithConstructor(type: unknown, params: unknown, names?: unknown): never {
    const recipe = fromParams("buildWithConstructor", type, params, names);
    this.#ensureReady();
    return request(
      planOnce(containerOf(this.#owner), recipe),
      this.#owner,
      this.#consumer,
    ) as never;
  }
}
