import { fromManifest, fromParams } from "../engine/constructors.ts";
import { isSupplied } from "../engine/lookup.ts";
import type { Build, Owner, Plan, Recipe } from "../engine/model.ts";
import { createPlan, planOnce } from "../engine/plan.ts";
import { explain } from "../engine/explain.ts";
import { ensureOpen, request } from "../engine/request.ts";
import { through } from "../errors/failure.ts";
import { isObject } from "../keys/key.ts";
import type { Dependency, Key } from "../keys/types.ts";
import { checkDependency, checkKey } from "../rules/checks.ts";
import type { SimpleContainer } from "../rules/types.ts";

/** Checks the argument only when it is new, so that a known key costs one look-up. */
export function planOf(caller: string, owner: Owner, dependency: Dependency): Plan {
  ensureOpen(owner);
  const { context } = owner;
  return context.plans.get(dependency) ?? createPlan(context, checkDependency(caller, dependency));
}

/**
 * The `c` of a lambda, and the base of scopes and containers. The public interfaces say what each
 * method gives; here the types are erased, hence the casts to `never`.
 */
export class View implements SimpleContainer {
  readonly #owner: Owner;
  readonly #asker: Build | undefined;

  constructor(owner: Owner, asker?: Build) {
    this.#owner = owner;
    this.#asker = asker;
  }

  /** The owner behind a view; `undefined` for anything else. */
  static ownerOf(value: unknown): Owner | undefined {
    return isObject(value) && #owner in value ? value.#owner : undefined;
  }

  get(dependency: Dependency): never {
    return request(planOf("get", this.#owner, dependency), this.#owner, this.#asker) as never;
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

  build(type: unknown, paramNames?: unknown): never {
    return this.#build(fromManifest("build", type, paramNames));
  }

  buildWithConstructor(type: unknown, params: unknown, paramNames?: unknown): never {
    return this.#build(fromParams("buildWithConstructor", type, params, paramNames));
  }

  #build(recipe: Recipe): never {
    const owner = this.#owner;
    const { context } = owner;
    ensureOpen(owner);
    return request(
      planOnce(context, recipe, !context.settings.strict),
      owner,
      this.#asker,
    ) as never;
  }
}
