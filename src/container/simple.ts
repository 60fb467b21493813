// What lambdas, scopes and containers can all do. The public interfaces say what each method
// gives; here the types are erased, hence the casts to `never`.
import { fromManifest, fromParams } from "../engine/constructors.ts";
import { explain } from "../engine/explain.ts";
import { isSupplied } from "../engine/lookup.ts";
import { type Build, DISPOSING, type Owner, type Plan, type Recipe } from "../engine/model.ts";
import { createPlan, planOnce } from "../engine/plan.ts";
import { ensureOpen, request } from "../engine/request.ts";
import { through } from "../errors/failure.ts";
import type { Dependency, Key } from "../keys/types.ts";
import { checkDependency, checkKey } from "../rules/checks.ts";
import type { SimpleContainer } from "../rules/types.ts";

/** Checks the argument only when it is new, so that a known key costs one look-up. */
export function planOf(
  caller: string,
  owner: Owner,
  dependency: Dependency,
  tolerated?: Owner["state"],
): Plan {
  ensureOpen(owner, tolerated);
  const { context } = owner;
  return context.plans.get(dependency) ?? createPlan(context, checkDependency(caller, dependency));
}

function buildOnce(recipe: Recipe, owner: Owner, asker: Build | undefined): never {
  const { context } = owner;
  ensureOpen(owner);
  return request(planOnce(context, recipe, !context.settings.strict), owner, asker) as never;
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
      return isSupplied(this.#owner.context, key);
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
