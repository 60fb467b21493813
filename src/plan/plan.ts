// Turns rules into plans. It never throws: what cannot be built gets a plan with a `fault`.
import { Failure, toFailure } from "../errors/failure.ts";
import { isClass, isKeyNotRecipe } from "../keys/key.ts";
import type { Key } from "../keys/types.ts";
import { createCell } from "../owners/cell.ts";
import { reach } from "../owners/graph.ts";
import type { Cell, Lifetime, Owner } from "../owners/records.ts";
import { isBuilt } from "../owners/slots.ts";
import { itemsOf } from "../rules/chain.ts";
import { hasLifecycleHooks, NO_OPTIONS, NOT_A_SINGLETON } from "../rules/checks.ts";
import { type Declared, identity, type Need, type Recipe, type Replaced } from "../rules/recipe.ts";
import {
  defaultOf,
  layersOf,
  lineage,
  lookUp,
  type Registration,
  wrappersOf,
} from "../rules/registry.ts";
import { transformsFor } from "../rules/transform_order.ts";
import { soleConstructor } from "./constructor.ts";
import { type Context, contextOf, type Plan, type Rule } from "./records.ts";
import { canBuild, findRule, keysReadFor, RulesReader } from "./lookup.ts";
import { MAX_DEPTH, noRule } from "./refusal.ts";
import { inputRule, isShadow, noteShadows, type Shadow, shadowIn } from "./shadows.ts";

const NO_NEEDS: readonly Need[] = [];
const MISSING: Rule = { kind: "missing" };

/** A plan while this file fills it in. */
type Sketch = { -readonly [Field in keyof Plan]: Plan[Field] };

function sketch(context: Context, need: Need, key: Key | undefined): Sketch {
  return {
    context,
    need,
    key,
    rule: MISSING,
    options: NO_OPTIONS,
    manifest: undefined,
    lifetime: "transient",
    cell: undefined!,
    needs: NO_NEEDS,
    transforms: undefined,
    wrappers: undefined,
    fault: undefined,
    reads: undefined,
    lists: undefined,
    deps: undefined,
    outlook: undefined,
    maker: undefined,
    isReplaced: false,
  };
}

export function isAsync({ rule, options }: Plan): boolean {
  return rule.async === true || options.initAsync !== undefined;
}

/** The longest wait for the plan's async factory, its `initAsync` or its disposer. */
export function timeoutOf({ options, context }: Plan): number {
  return options.timeout ?? context.settings.timeout;
}

/** Whether no rule or manifest names the plan's class, so that the container had to guess. */
export function isGuess({ rule }: Plan): boolean {
  return rule.type !== undefined && rule.options === undefined;
}

/** Whether building it runs code that has a `c`, and so can ask for what no plan shows. */
export function canAsk({ rule, wrappers, transforms }: Plan): boolean {
  return rule.kind === "lambda" || wrappers !== undefined || transforms !== undefined;
}

function orNone<T>(list: T[]): T[] | undefined {
  return list.length > 0 ? list : undefined;
}

function needsOf(plan: Sketch, isRuled: boolean): readonly Need[] {
  const { context, manifest, rule: { type, deps } } = plan;
  if (typeof deps !== "function") {
    return deps ?? (type ? soleConstructor(context, type, isRuled, manifest) : NO_NEEDS);
  }
  const reader = new RulesReader(context);
  try {
    return deps(reader);
  } finally {
    plan.reads = [...plan.reads ?? [], ...reader.reads];
  }
}

/**
 * Fills in all that follows from the rule, except the lifetime.
 *
 * @param isRuled As in {@linkcode soleConstructor}.
 * @param own The registration of the plan's key, if the caller has it at hand.
 */
function fillFromRule(plan: Sketch, rule: Rule, isRuled: boolean, own?: Registration): void {
  const { context: { registry }, key } = plan;
  const { type, options = NO_OPTIONS } = rule;
  const manifest = type && (own && type === key ? own : lookUp(registry, type)).manifest;
  plan.rule = rule;
  plan.manifest = manifest;
  plan.options = manifest && manifest !== rule ? { ...manifest.options, ...options } : options;
  plan.needs = needsOf(plan, isRuled);
  if (key === undefined || !registry.parent && registry.transforms.size === 0) return;
  // An alias's instance has been through the general transforms under its target's key.
  const isDue = ({ key }: { key?: Key }) => key !== undefined || rule.kind !== "alias";
  plan.transforms = orNone(transformsFor(registry, key).filter(isDue));
}

/** The lifetime of an alias's target, or none if that cannot be built. */
function lifetimeOfTarget({ context, need }: Sketch, target: Key): Lifetime | undefined {
  const aliasing = context.aliasing ??= new Set();
  // A ring of aliases is reported when it is resolved, as is a chain that is too long.
  if (aliasing.has(target) || target === need) return "singleton";
  if (aliasing.size >= MAX_DEPTH) return undefined;
  aliasing.add(need);
  try {
    const { fault, lifetime } = planFor(context, target);
    return fault ? undefined : lifetime;
  } finally {
    aliasing.delete(need);
  }
}

/** @param own The manifest or the default of the plan's own key. */
function lifetimeOf(plan: Sketch, rule: Rule | Replaced, own?: Declared): Lifetime | undefined {
  const { options, type, target, replaces } = rule as Rule;
  if (target !== undefined) return lifetimeOfTarget(plan, target);
  const named = options?.lifetime ?? (replaces && lifetimeOf(plan, replaces, own)) ??
    own?.options.lifetime;
  if (named) return named as Lifetime;
  const manifest = type && type !== own?.key
    ? lookUp(plan.context.registry, type).manifest
    : undefined;
  return manifest?.options.lifetime as Lifetime ?? "singleton";
}

/** The parent's plan, if the child shares its instance. Other lifetimes use the child's rules. */
function sharedPlan({ context, need, key }: Sketch, rule?: Declared): Plan | undefined {
  const { parent, registry, settings: { isolation } } = context;
  if (!parent || registry.level === isolation?.level) return;
  const isInherited = need === key
    ? !registry.keys.get(key)?.claimed && rule === findRule(parent, key)
    : (rule!.level ?? 0) < registry.level;
  const plan = isInherited ? planFor(parent, need) : undefined;
  return plan?.lifetime === "singleton" ? plan : undefined;
}

/** In its scopes, an input is read, and an alias of one follows its rule anew. */
function fillShadow(plan: Sketch, { key, shadowed, scopeKind }: Shadow): void {
  const { context } = plan;
  const isInput = shadowed === key && scopeKind.inputs.includes(key);
  const alias = shadowed === key ? isInput || findRule(context, key) : shadowed;
  fillFromRule(plan, isInput ? inputRule(key, [scopeKind]) : alias as Rule ?? MISSING, true);
  plan.wrappers = orNone(wrappersOf(context.registry, key));
  plan.lifetime = scopeKind;
}

/** A guess that has been built stands, whatever is registered later. */
function isSettledGuess(context: Context, key: Key): boolean {
  const earlier = context.retired?.get(key);
  return earlier ? isGuess(earlier) : lineage(context).some(({ plans }) => {
    const shared = plans.get(key);
    return shared !== undefined && isGuess(shared) && isBuilt(shared.cell);
  });
}

/** An input that has no rule is not guessed at, so a singleton that takes it is `captive`. */
function ruleFor(context: Context, key: Key, registration: Registration): Declared | undefined {
  const rule = findRule(context, key, registration);
  const { inputOf } = registration;
  const isOnlyInput = inputOf && !canBuild(rule) && !isSettledGuess(context, key);
  return isOnlyInput ? inputRule(key, inputOf) : rule;
}

/** Fills in a plan that has a key, or gives an ancestor's plan to use in its place. */
function decide(plan: Sketch, key: Key): Plan | undefined {
  const { context, need } = plan;
  const { registry, parent, settings: { isolation } } = context;
  if (isShadow(need)) return void fillShadow(plan, need);
  const fake = isolation?.fakeRuleFor(registry, key, need);
  if (fake) {
    plan.rule = fake;
    plan.lifetime = "singleton";
    return;
  }
  const registration: Registration = lookUp(registry, key);
  const rule = need === key ? ruleFor(context, key, registration) : need as Declared;
  plan.reads = keysReadFor(context, key);
  if (rule?.isEntry) plan.lists = layersOf(registry, key).flatMap(({ entries }) => entries ?? []);

  const shared = sharedPlan(plan, rule);
  if (shared) {
    const { target } = shared.rule;
    // The child's own scopes may shadow what the alias stands for.
    if (target !== undefined) lifetimeOfTarget(plan, target);
    plan.wrappers = orNone(itemsOf(registry.keys.get(key)?.wrappers));
    if (!plan.wrappers) return shared;
    // A child's wrappers go around its parent's instance.
    plan.rule = { kind: "alias", from: parent!, target, call: identity };
    plan.needs = [need];
    plan.lifetime = "singleton";
    return;
  }

  if (rule) fillFromRule(plan, rule, true, registration);
  else if (!isClass(key)) throw noRule(context, key);
  else {
    const wasBuilt = !!context.retired?.has(key);
    fillFromRule(plan, { kind: "constructor", type: key }, wasBuilt, registration);
  }
  if (parent || registration.wrappers) plan.wrappers = orNone(wrappersOf(registry, key));
  const own = need === key ? registration.manifest ?? defaultOf(key) : undefined;
  plan.lifetime = lifetimeOf(plan, plan.rule, own) ?? "transient";
  if (plan.lifetime !== "singleton" && hasLifecycleHooks(plan.options)) {
    throw new Failure(
      "invalid-rule",
      NOT_A_SINGLETON,
      'Remove the hook, or add { lifetime: "singleton" }',
    );
  }
  // What an isolated fork keeps real needs no scope.
  if (isolation?.dropsScopes && typeof plan.lifetime === "object" && !plan.rule.inputOf) {
    plan.lifetime = "singleton";
  }
}

/** A plan that replaces one with instances takes over its cell. */
function cellFor(plan: Sketch, key: Key): Cell {
  const { context, need, lifetime } = plan;
  const earlier = context.retired?.get(need)?.cell;
  if (earlier?.lifetime === lifetime) return earlier;
  return createCell(context, plan.lists ? "entry" : "key", key, lifetime, isAsync(plan));
}

/** For a need that has no plan yet. */
export function createPlan(context: Context, need: Need): Plan {
  const key = keyOf(need);
  if (key === undefined) return planOnce(context, need as Recipe);
  const own = sketch(context, need, key);
  let shared;
  try {
    shared = decide(own, key);
  } catch (thrown) {
    own.fault = toFailure(thrown);
  }
  if (!shared) own.cell = cellFor(own, key);
  const plan = shared ?? own;
  context.plans.set(need, plan);
  if (!isShadow(need)) noteShadows(context, need, key, plan.rule);
  context.dependents?.unindexed.push(plan);
  return plan;
}

/** The key that the need is, or is registered under. A dependency form has none. */
function keyOf(need: Need): Key | undefined {
  return isKeyNotRecipe(need) ? need : (need as Declared).key;
}

export function planFor(context: Context, need: Need): Plan {
  return context.plans.get(need) ?? createPlan(context, need);
}

/** The plan itself, unless a scope around the owner shadows it. */
export function planIn(owner: Owner, plan: Plan): Plan {
  const need = shadowIn(owner, plan.need);
  return need === plan.need ? plan : planFor(contextOf(owner), need);
}

/** What may be chosen for a plan that the container does not remember. */
export interface OneOff {
  /** The key that it goes by. By default that is the class that it constructs, if any. */
  readonly key?: Key | undefined;
  /** As in {@linkcode soleConstructor}. True by default. */
  readonly isRuled?: boolean;
  /** The cell that its instances count towards, in place of one of its own. */
  readonly cell?: Cell;
  readonly sort?: Cell["sort"];
  /** The plans of its dependencies, which may be an ancestor's, in place of the rule's. */
  readonly deps?: readonly Plan[];
  /** A plan whose key, transforms and wrappers it takes over. */
  readonly like?: Plan;
}

/** Plans a transient that is not remembered: a dependency form, or a class for `build`. */
export function planOnce(context: Context, rule: Rule, choices: OneOff = NO_OPTIONS): Plan {
  const { like, key = like?.key ?? rule.type, isRuled = true, cell, sort = "one-off", deps } =
    choices;
  const plan = sketch(context, rule, key);
  plan.deps = deps;
  try {
    fillFromRule(plan, rule, isRuled);
  } catch (thrown) {
    plan.fault = toFailure(thrown);
  }
  if (like) Object.assign(plan, { transforms: like.transforms, wrappers: like.wrappers });
  plan.cell = cell ?? createCell(context, sort, key, "transient", isAsync(plan));
  return plan;
}

function link(plan: Plan): readonly Plan[] {
  const { context, needs, rule: { from = context }, cell } = plan;
  const deps = new Array<Plan>(needs.length);
  for (let index = 0; index < deps.length; index++) {
    const need = needs[index]!;
    const known = from.plans.get(need);
    if (known) deps[index] = known;
    else if (keyOf(need) !== undefined) deps[index] = createPlan(from, need);
    else {
      // A form lasts as long as the plan that lists it, and is linked with it.
      const isKept = plan.key === undefined ? cell.sort === "form" : context.plans.has(plan.need);
      deps[index] = planOnce(from, need as Recipe, { sort: isKept ? "form" : "one-off" });
      depsOf(deps[index]!);
    }
  }
  plan.deps = deps;
  if (context.dependents && context.plans.get(plan.need) === plan) {
    context.dependents.unindexed.push(plan);
  }
  return deps;
}

/** The plans of the dependencies. They are found at first use, which lets plans form a cycle. */
export function depsOf(plan: Plan): readonly Plan[] {
  return plan.deps ?? link(plan);
}

/** The plans, and then what each alias among them stands for. A ring ends before it comes round. */
export function withAliasTargets(plans: Plan[]): Plan[] {
  return [...reach(plans, (plan) => plan.rule.kind === "alias" ? depsOf(plan) : undefined)];
}

/** Like `depsOf`, or the plan of what a `lazy` or a `provider` gives later. */
export function declaredDepsOf(plan: Plan): readonly Plan[] {
  const { later } = plan.rule;
  return later === undefined ? depsOf(plan) : [planFor(plan.context, later)];
}

/**
 * The plan to follow now. That is the successor of a replaced one, except for the requests that a
 * release lets finish on the instances that it is about to dispose.
 */
export function currentPlan(plan: Plan): Plan {
  return plan.isReplaced && !isDraining(plan.cell) ? planFor(plan.context, plan.need) : plan;
}

/** A cell that had lost its slot before the release began has no place for an instance. */
function isDraining({ draining, hasSlot, lifetime }: Cell): boolean {
  return draining > 0 && (hasSlot || lifetime === "transient");
}
