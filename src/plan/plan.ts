// Turns rules into plans. It never throws: what cannot be built gets a plan with a `fault`.
import { Failure, toFailure } from "../errors/failure.ts";
import { isClass, isKeyNotRecipe } from "../keys/key.ts";
import type { Key } from "../keys/types.ts";
import { createCell } from "../owners/cell.ts";
import type { Cell, Lifetime } from "../owners/records.ts";
import { isBuilt } from "../owners/slots.ts";
import { itemsOf } from "../rules/chain.ts";
import { hasLifecycleHooks, NO_OPTIONS, NOT_A_SINGLETON } from "../rules/checks.ts";
import { type Declared, identity, type Recipe, type Replaced } from "../rules/recipe.ts";
import type { Resolvable } from "../rules/recipe.ts";
import { defaultOf, layersOf, lineage, lookUp, wrappersOf } from "../rules/registry.ts";
import type { Registration } from "../rules/registry.ts";
import { transformsFor } from "../rules/transform_order.ts";
import { soleConstructor } from "./constructor.ts";
import { canBuild, findRule, keysReadFor, RulesReader } from "./lookup.ts";
import type { ContainerState, Plan, Rule } from "./records.ts";
import { MAX_DEPTH, noRule } from "./refusal.ts";
import { inputRule, isShadow, noteShadows, type Shadow } from "./shadows.ts";

const NO_DEPENDENCIES: readonly Resolvable[] = [];
const MISSING: Rule = { kind: "missing" };

/** A plan while this file fills it in. */
type MutablePlan = { -readonly [Field in keyof Plan]: Plan[Field] };

function createEmptyPlan(
  container: ContainerState,
  dependency: Resolvable,
  key: Key | undefined,
): MutablePlan {
  return {
    container,
    requested: dependency,
    key,
    rule: MISSING,
    options: NO_OPTIONS,
    manifest: undefined,
    lifetime: "transient",
    cell: undefined!,
    dependencies: NO_DEPENDENCIES,
    transforms: undefined,
    wrappers: undefined,
    fault: undefined,
    reads: undefined,
    lists: undefined,
    deps: undefined,
    asyncDependencies: undefined,
    resolver: undefined,
    isReplaced: false,
  };
}

export function isAsync({ rule, options }: Plan): boolean {
  return rule.async === true || options.initAsync !== undefined;
}

/** The longest wait for the plan's async factory, one of its hooks or its disposer. */
export function timeoutOf({ options, container }: Plan): number {
  return options.timeout ?? container.settings.timeout;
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

function dependenciesOf(plan: MutablePlan, isRuled: boolean): readonly Resolvable[] {
  const { container, manifest, rule: { type, deps } } = plan;
  if (typeof deps !== "function") {
    return deps ?? (type ? soleConstructor(container, type, isRuled, manifest) : NO_DEPENDENCIES);
  }
  const reader = new RulesReader(container);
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
function fillFromRule(plan: MutablePlan, rule: Rule, isRuled: boolean, own?: Registration): void {
  const { container: { registry }, key } = plan;
  const { type, options = NO_OPTIONS } = rule;
  const manifest = type && (own && type === key ? own : lookUp(registry, type)).manifest;
  plan.rule = rule;
  plan.manifest = manifest;
  plan.options = manifest && manifest !== rule ? { ...manifest.options, ...options } : options;
  plan.dependencies = dependenciesOf(plan, isRuled);
  if (key === undefined || !registry.parent && registry.transforms.size === 0) return;
  // An alias's instance has been through the general transforms under its target's key.
  const isDue = ({ key }: { key?: Key }) => key !== undefined || rule.kind !== "alias";
  plan.transforms = orNone(transformsFor(registry, key).filter(isDue));
}

/** The lifetime of an alias's target, or none if that cannot be built. */
function lifetimeOfTarget(
  { container, requested }: MutablePlan,
  target: Key,
): Lifetime | undefined {
  const aliasing = container.aliasing ??= new Set();
  // A ring of aliases is reported when it is resolved, as is a chain that is too long.
  if (aliasing.has(target) || target === requested) return "singleton";
  if (aliasing.size >= MAX_DEPTH) return undefined;
  aliasing.add(requested);
  try {
    const { fault, lifetime } = planFor(container, target);
    return fault ? undefined : lifetime;
  } finally {
    aliasing.delete(requested);
  }
}

/** @param own The manifest or the default of the plan's own key. */
function lifetimeOf(
  plan: MutablePlan,
  rule: Rule | Replaced,
  own?: Declared,
): Lifetime | undefined {
  const { options, type, target, replaces } = rule as Rule;
  if (target !== undefined) return lifetimeOfTarget(plan, target);
  const named = options?.lifetime ?? (replaces && lifetimeOf(plan, replaces, own)) ??
    own?.options.lifetime;
  if (named) return named as Lifetime;
  const manifest = type && type !== own?.key
    ? lookUp(plan.container.registry, type).manifest
    : undefined;
  return manifest?.options.lifetime as Lifetime ?? "singleton";
}

/** The parent's plan, if the child shares its instance. Other lifetimes use the child's rules. */
function sharedPlan(
  { container, requested, key }: MutablePlan,
  rule?: Declared,
): Plan | undefined {
  const { parent, registry, settings: { isolation } } = container;
  if (!parent || registry.level === isolation?.level) return;
  const isInherited = requested === key
    ? !registry.keys.get(key)?.claimed && rule === findRule(parent, key)
    : (rule!.level ?? 0) < registry.level;
  const plan = isInherited ? planFor(parent, requested) : undefined;
  return plan?.lifetime === "singleton" ? plan : undefined;
}

/** In its scopes, an input is read, and an alias of one follows its rule anew. */
function fillShadow(plan: MutablePlan, { key, shadowed, scopeKind }: Shadow): void {
  const { container } = plan;
  const isInput = shadowed === key && scopeKind.inputs.includes(key);
  const alias = shadowed === key ? isInput || findRule(container, key) : shadowed;
  fillFromRule(plan, isInput ? inputRule(key, [scopeKind]) : alias as Rule ?? MISSING, true);
  plan.wrappers = orNone(wrappersOf(container.registry, key));
  plan.lifetime = scopeKind;
}

/** A guess that has been built stands, whatever is registered later. */
function isSettledGuess(container: ContainerState, key: Key): boolean {
  const earlier = container.retired?.get(key);
  return earlier ? isGuess(earlier) : lineage(container).some(({ plans }) => {
    const shared = plans.get(key);
    return shared !== undefined && isGuess(shared) && isBuilt(shared.cell);
  });
}

/** An input that has no rule is not guessed at, so a singleton that takes it is `captive`. */
function ruleFor(
  container: ContainerState,
  key: Key,
  registration: Registration,
): Declared | undefined {
  const rule = findRule(container, key, registration);
  const { inputOf } = registration;
  const isOnlyInput = inputOf && !canBuild(rule) && !isSettledGuess(container, key);
  return isOnlyInput ? inputRule(key, inputOf) : rule;
}

/** Fills in a plan that has a key, or gives an ancestor's plan to use in its place. */
function fillKeyedPlan(plan: MutablePlan, key: Key): Plan | undefined {
  const { container, requested } = plan;
  const { registry, parent, settings: { isolation } } = container;
  if (isShadow(requested)) return void fillShadow(plan, requested);
  const fake = isolation?.fakeRuleFor(registry, key, requested);
  if (fake) {
    plan.rule = fake;
    plan.lifetime = "singleton";
    return;
  }
  const registration: Registration = lookUp(registry, key);
  const rule = requested === key ? ruleFor(container, key, registration) : requested as Declared;
  plan.reads = keysReadFor(container, key);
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
    plan.dependencies = [requested];
    plan.lifetime = "singleton";
    return;
  }

  if (rule) fillFromRule(plan, rule, true, registration);
  else if (!isClass(key)) throw noRule(container, key);
  else {
    const wasBuilt = !!container.retired?.has(key);
    fillFromRule(plan, { kind: "constructor", type: key }, wasBuilt, registration);
  }
  if (parent || registration.wrappers) plan.wrappers = orNone(wrappersOf(registry, key));
  const own = requested === key ? registration.manifest ?? defaultOf(key) : undefined;
  plan.lifetime = lifetimeOf(plan, plan.rule, own) ?? "transient";
  if (plan.lifetime !== "singleton" && hasLifecycleHooks(plan.options)) {
    // Otherwise the lack of a scope would be reported first.
    plan.lifetime = "transient";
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
function cellFor(plan: MutablePlan, key: Key): Cell {
  const { container, requested, lifetime } = plan;
  const earlier = container.retired?.get(requested)?.cell;
  if (earlier?.lifetime === lifetime) return earlier;
  return createCell(container, plan.lists ? "entry" : "key", key, lifetime, isAsync(plan));
}

/** For a dependency that has no plan yet. */
export function createPlan(container: ContainerState, dependency: Resolvable): Plan {
  const key = keyOf(dependency);
  if (key === undefined) return planOnce(container, dependency as Recipe);
  const own = createEmptyPlan(container, dependency, key);
  let shared;
  try {
    shared = fillKeyedPlan(own, key);
  } catch (thrown) {
    own.fault = toFailure(thrown);
  }
  if (!shared) own.cell = cellFor(own, key);
  const plan = shared ?? own;
  container.plans.set(dependency, plan);
  if (!isShadow(dependency)) noteShadows(container, dependency, key, plan.rule);
  container.dependents?.unindexed.push(plan);
  return plan;
}

/** The key that the dependency is, or is registered under. A dependency form has none. */
export function keyOf(dependency: Resolvable): Key | undefined {
  return isKeyNotRecipe(dependency) ? dependency : (dependency as Declared).key;
}

export function planFor(container: ContainerState, dependency: Resolvable): Plan {
  return container.plans.get(dependency) ?? createPlan(container, dependency);
}

/** What may be chosen for a plan that the container does not remember. */
export interface OneOff {
  /** The key that it goes by. By default that is the class that it constructs, if any. */
  readonly key?: Key | undefined;
  /** As in {@linkcode soleConstructor}. True by default. */
  readonly isRuled?: boolean;
  /** The cell that its instances count towards, in place of one of its own. */
  readonly cell?: Cell;
  readonly role?: Cell["role"];
  /** The plans of its dependencies, which may be an ancestor's, in place of the rule's. */
  readonly deps?: readonly Plan[];
  /** A plan whose key, transforms and wrappers it takes over. */
  readonly like?: Plan;
}

/** Plans a transient that is not remembered: a dependency form, or a class for `build`. */
export function planOnce(
  container: ContainerState,
  rule: Rule,
  choices: OneOff = NO_OPTIONS,
): Plan {
  const { like, key = like?.key ?? rule.type, isRuled = true, cell, role = "one-off", deps } =
    choices;
  const plan = createEmptyPlan(container, rule, key);
  plan.deps = deps;
  try {
    fillFromRule(plan, rule, isRuled);
  } catch (thrown) {
    plan.fault = toFailure(thrown);
  }
  if (like) Object.assign(plan, { transforms: like.transforms, wrappers: like.wrappers });
  plan.cell = cell ?? createCell(container, role, key, "transient", isAsync(plan));
  return plan;
}
