// Turns rules into plans. Resolution, validation and graphs all read what is decided here.
import { type Failure, toFailure } from "../errors/failure.ts";
import { isClass, isKey } from "../keys/key.ts";
import type { Key } from "../keys/types.ts";
import { NO_OPTIONS } from "../rules/checks.ts";
import { concat, type Declared, lookUp, type Registration } from "../rules/registry.ts";
import { influences } from "./influences.ts";
import { findRule, findTransforms } from "./lookup.ts";
import { type Context, HARD, type Need, type Plan, type Recipe } from "./model.ts";
import { noRule, soleConstructor } from "./refusal.ts";

/** The longest chain of keys that one request may follow. */
export const MAX_DEPTH = 1000;

const NO_NEEDS: readonly Need[] = [];
const MISSING: Recipe = { kind: "missing" };

/** An alias is planned with its target, so a long enough chain of them would fill the stack. */
let aliasDepth = 0;

export function identity(value: unknown): unknown {
  return value;
}

function blankPlan(context: Context, id: Need | undefined, key: Key | undefined): Plan {
  return {
    context,
    id,
    key,
    rule: MISSING,
    options: NO_OPTIONS,
    lifetime: "transient",
    slot: 0,
    needs: NO_NEEDS,
    deps: undefined,
    linkedAt: -1,
    transforms: undefined,
    wrappers: undefined,
    fault: undefined,
    uses: undefined,
    enteredAt: -1,
    warm: undefined,
    stored: 0,
    released: false,
    requests: 0,
    shortcut: undefined,
    height: 0,
  };
}

/** Fills in what builds the plan. `ruled` is as in {@linkcode soleConstructor}. */
function follow(plan: Plan, rule: Recipe & Partial<Declared>, ruled: boolean, own?: Registration) {
  const { context, key } = plan;
  const { type, deps, options = NO_OPTIONS } = rule;
  const manifest = type && (type === key && own || lookUp(context.registry, type)).manifest;
  plan.rule = rule;
  plan.options = manifest && manifest !== rule ? { ...manifest.options, ...options } : options;
  plan.needs = typeof deps === "function"
    ? deps(context)
    : deps ?? (type ? soleConstructor(context, type, ruled, manifest?.overloads) : NO_NEEDS);
  if (key !== undefined) plan.transforms = findTransforms(context, key, rule.kind === "alias");
}

/** An alias has none if its target cannot be built. */
function lifetimeOf(
  context: Context,
  rule: Declared,
  own?: Declared,
): Plan["lifetime"] | undefined {
  const { options, replaces, type, target } = rule;
  if (target === undefined) {
    return (options.lifetime ?? (replaces && lifetimeOf(context, replaces, own)) ??
      own?.options.lifetime ??
      (type && own !== rule ? lookUp(context.registry, type).manifest?.options.lifetime : null) ??
      "singleton") as Plan["lifetime"];
  }
  if (aliasDepth >= MAX_DEPTH) return;
  aliasDepth++;
  try {
    const { fault, lifetime } = planFor(context, target);
    return fault ? undefined : lifetime;
  } finally {
    aliasDepth--;
  }
}

/** The parent's plan, if the child shares its instance. Other lifetimes use the child's rules. */
function sharedPlan(context: Context, id: Need, key: Key, rule?: Declared): Plan | undefined {
  const { parent, registry } = context;
  if (!parent) return;
  const above = lookUp(parent.registry, key);
  const inherited = id === key
    ? !registry.keys.get(key)?.claimed && rule === findRule(parent, key)
    : above.rule === id || above.entries?.includes(id as Declared);
  const plan = inherited ? planFor(parent, id) : undefined;
  return plan?.lifetime === "singleton" ? plan : undefined;
}

/** For a need that has no plan yet. */
export function createPlan(context: Context, id: Need): Plan {
  const keyed = isKey(id);
  const key = keyed ? id : (id as Declared).key;
  if (key === undefined) return planOnce(context, id as Recipe);
  const plan = blankPlan(context, id, key);
  // Remembered first, so that a ring of aliases ends here and is reported when it is resolved.
  context.plans.set(id, plan);
  // What an alias takes on if it leads back here before the lifetime is known.
  plan.lifetime = "singleton";
  try {
    const registration = lookUp(context.registry, key);
    const found = keyed ? findRule(context, key, registration) : id as Declared;
    const shared = sharedPlan(context, id, key, found);
    if (shared) {
      plan.wrappers = context.registry.keys.get(key)?.wrappers;
      if (!plan.wrappers?.length) return context.plans.set(id, shared) && shared;
      follow(plan, { kind: "alias", deps: [id], from: context.parent!, call: identity }, true);
      plan.transforms = undefined;
    } else {
      if (!found && !isClass(key)) throw noRule(context, key);
      const rule = found ?? { kind: "constructor", type: key as never, key, options: NO_OPTIONS };
      follow(plan, rule, !!found, registration);
      if (registration.wrappers?.length) plan.wrappers = registration.wrappers;
      plan.lifetime = lifetimeOf(context, rule, keyed ? registration.manifest : undefined) ??
        "transient";
    }
    const { lifetime } = plan;
    if (lifetime === "singleton") plan.slot = context.owner.slots.push(undefined) - 1;
    else if (lifetime !== "transient") plan.slot = lifetime.slot(context, id);
    if (context.parent && lifetime !== "transient") plan.basis = influences(plan);
  } catch (thrown) {
    plan.fault = toFailure(thrown);
    plan.lifetime = "transient";
  }
  return plan;
}

/** Plans a transient that is not remembered: a dependency form, or a class for `build`. */
export function planOnce(context: Context, recipe: Recipe, ruled = true): Plan {
  const plan = blankPlan(context, undefined, recipe.type);
  try {
    follow(plan, recipe, ruled);
  } catch (thrown) {
    plan.fault = toFailure(thrown);
  }
  return plan;
}

/** Never throws: what cannot be built gets a plan with a `fault`. */
export function planFor(context: Context, need: Need): Plan {
  return context.plans.get(need) ?? createPlan(context, need);
}

/** The plan's fault. If a general rule threw, that was no answer, so the next request asks again. */
export function useFault({ fault, context, id }: Plan): Failure {
  if (fault!.options) {
    context.plans.delete(id!);
    context.version++;
  }
  return fault!;
}

/** The plans of the dependencies. They are found at first use, and again if the rules change. */
export function link(plan: Plan): readonly Plan[] {
  const { context, needs, rule } = plan;
  if (plan.linkedAt !== context.version) {
    // Instances that exist were built on the old ones, which release and disposal must know.
    if (plan.deps && plan.stored) { for (const dep of plan.deps) addUse(plan, dep, HARD); }
    const deps = new Array<Plan>(needs.length);
    for (let i = 0; i < deps.length; i++) deps[i] = planFor(rule.from ?? context, needs[i]!);
    plan.deps = deps;
    plan.linkedAt = context.version;
  }
  return plan.deps!;
}

/** The plans of the dependencies, with that of a `lazy` or a `provider`. */
export function linkAll(plan: Plan): readonly Plan[] {
  const { later } = plan.rule;
  return later === undefined ? link(plan) : [planFor(plan.context, later)];
}

export function addUse(user: Plan, used: Plan, strength: 0 | 1 | 2): void {
  if (used.id === undefined) {
    // A form is planned anew for each request, so keeping its plan would grow without end.
    for (const dep of used.deps ?? link(used)) addUse(user, dep, strength);
  } else if (strength < ((user.uses ??= new Map()).get(used) ?? Infinity)) {
    user.uses.set(used, strength);
    if (strength) user.context.hasLateUses = true;
  }
}

/** What the plan's instances were built on, by uses up to the given strength. */
export function usedBy({ deps, uses }: Plan, weakest: number): Plan[] {
  return concat(deps, [...uses?.keys() ?? []].filter((used) => uses!.get(used)! <= weakest));
}

/** Everything that `next` leads to from `starts`, those included. It needs no call stack. */
export function reach<T>(starts: Iterable<T>, next: (item: T) => Iterable<T> | undefined): Set<T> {
  const found = new Set(starts);
  for (const item of found) for (const other of next(item) ?? []) found.add(other);
  return found;
}

export function isAsync({ rule, options }: Plan): boolean {
  return !!(rule.async ?? options.initAsync);
}
