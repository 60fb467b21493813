// What lambdas, scopes and containers can all do. The public interfaces say what each method
// gives; here the types are erased, hence the casts to `never`.
import type { Build } from "../build/build.ts";
import { explain } from "../build/explain.ts";
import { ensureOpen, request } from "../build/request.ts";
import { through } from "../errors/failure.ts";
import type { Dependency, Key } from "../keys/types.ts";
import { DISPOSING, type Owner, type State } from "../owners/records.ts";
import { contextOf, type Plan } from "../plan/context.ts";
import { isSupplied } from "../plan/lookup.ts";
import { createPlan, planOnce } from "../plan/plan.ts";
import { checkDependency, checkKey } from "../rules/checks.ts";
import { fromManifest, fromParams } from "../rules/constructors.ts";
import type { Recipe } from "../rules/recipe.ts";
import type { SimpleContainer } from "../rules/types.ts";

/** Checks the argument only when it is new, so that a known key costs one look-up. */
export function planOf(
  caller: string,
  owner: Owner,
  dependency: Dependency,
  tolerated?: State,
): Plan {
  ensureOpen(owner, tolerated);
  const context = contextOf(owner);
  return context.plans.get(dependency) ?? createPlan(context, checkDependency(caller, dependency));
}

function buildOnce(recipe: Recipe, owner: Owner, asker: Build | undefined): never {
  const context = contextOf(owner);
  ensureOpen(owner);
  const plan = planOnce(context, recipe, { isRuled: !context.settings.strict });
  return request(plan, owner, asker) as never;
}

/** The `c` of a lambda, a wrapper or a transform. */
export class SimpleView implements SimpleContainer {
  readonly #owner: Owner;
  readonly #asker: Build | undefined;

  constructor(owner: Owner, asker?: Build) {
    this.#owner = owner;
    this.#asker = asker;
  }

  get(dependency: Dependency): never {
    const plan = planOf("get", this.#owner, dependency, DISPOSING);
    return request(plan, this.#owner, this.#asker) as never;
  }

  hasRule(key: Key): boolean {
    checkKey("hasRule", key);
    ensureOpen(this.#owner);
    try {
      return isSupplied(contextOf(this.#owner), key);
    } catch (thrown) {
      throw explain(through(thrown, { key }), this.#owner);
    }
  }

  build(type: unknown, names?: unknown): never {
    return buildOnce(fromManifest("build", type, names), this.#owner, this.#asker);
  }

  buildWithConstructor(type: unknown, params: unknown, names?: unknown): never {
    const recipe = fromParams("buildWithConstructor", type, params, names);
    return buildOnce(recipe, this.#owner, this.#asker);
  }
}
