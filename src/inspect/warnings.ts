// Wiring that runs, but is probably not what its author meant.
import { isEager, planStart, registeredPlans } from "../container/start_plan.ts";
import type { Container } from "../container/types.ts";
import { drawPath, nameScopes, type PathEntry, pathOf, toMessage } from "../errors/failure.ts";
import { describe, isClass, nameOf, spell } from "../keys/key.ts";
import type { Dependency, Key } from "../keys/types.ts";
import { findWay, reach } from "../owners/graph.ts";
import { isDeferring } from "../plan/cures.ts";
import { canAsk, depsOf, isAsync, isGuess, withAliasTargets } from "../plan/plan.ts";
import type { ContainerState, Plan, Rule } from "../plan/records.ts";
import { checkDependencies } from "../rules/checks.ts";
import { addTo, lineage, lookUp, registeredKeys, type Registry } from "../rules/registry.ts";
import { cannotWait, containerBehind, isImmediate, type Node, survey } from "./survey.ts";
import type { Survey } from "./survey.ts";
import type { Warning, WarningCode } from "./types.ts";
import { stepsOf, trailTo, waysFromSingletons } from "./ways.ts";

const CALLER = "findWarnings";

/** How many keys a message lists. */
const MAX_LISTED = 3;

function warning(code: WarningCode, problem: string, trail: PathEntry[], cure: string): Warning {
  const lines = [`${problem} [${code}]`, ...drawPath(trail, code === "kept-default"), cure];
  return { code, path: pathOf(trail), message: toMessage(lines) };
}

function inModule(module: string | undefined): string {
  return module ? ` in module "${module}"` : "";
}

/** The classes that modules have said something about, other than to remove their rule. */
function registeredClasses(registry: Registry): Key[] {
  return [...registeredKeys(registry)].filter(isClass).filter((type) => {
    const { rule, manifest, inputOf } = lookUp(registry, type);
    const nearest = lineage(registry).map(({ keys }) => keys.get(type)).find(Boolean)!;
    return rule ?? manifest ?? inputOf ?? nearest.entries ?? nearest.wrappers ?? !nearest.removed;
  });
}

function* twinClasses({ nodes }: Survey, { registry }: ContainerState): Iterable<Warning> {
  const classes = new Set(registeredClasses(registry));
  const byName = new Map([...classes].map((type) => [nameOf(type), type]));
  for (const node of nodes) {
    const { key, fault, rule: { type } } = node.plan;
    if (!isGuess(node.plan) || fault || !type!.name || classes.has(key!)) continue;
    const name = nameOf(key!);
    const twin = byName.get(name);
    if (twin === undefined) continue;
    const { rule, manifest } = lookUp(registry, twin);
    const where = inModule((rule ?? manifest)?.module);
    yield warning(
      "twin-class",
      `Class "${name}" is not registered, but a different class of that name is${where}`,
      trailTo(node),
      `Keys match by identity: import that one. If both are meant, add rc.setManifest(${name}, [])`,
    );
  }
}

function* emptyLists({ origin, nodes }: Survey): Iterable<Warning> {
  const reported = new Set<Key>();
  for (const node of [origin, ...nodes]) {
    for (const forms of node.forms) {
      const { rule: { kind }, dependencies, reads, container } = forms.at(-1)!;
      if (kind !== "all" || dependencies.length > 0) continue;
      // The one key whose rules `all` looks at is that of its list.
      const key = reads![0]!;
      const { rule } = lookUp(container.registry, key);
      if (!rule || reported.has(key)) continue;
      reported.add(key);
      yield warning(
        "empty-list",
        `all(${spell(key)}) is empty, but the key has a setRule${inModule(rule.module)}`,
        [...trailTo(node), ...forms, { key }],
        `all() gives only entries: write rc.addRule(${spell(key)}, ...), or ask for the key itself`,
      );
    }
  }
}

/** The default of one input is built only outside its scopes, where the others have theirs too. */
function isDefaultBeside({ dependency, key, container }: Plan, input: Plan): boolean {
  const { inputOf = [] } = lookUp(container.registry, key!);
  return dependency === key && input.rule.inputOf!.every((kind) => inputOf.includes(kind));
}

function* keptDefaults({ nodes }: Survey): Iterable<Warning> {
  const inputs = nodes.filter(({ plan, edges }) => plan.rule.inputOf && edges.length > 0);
  const edges = nodes.flatMap(({ edges }) => edges);
  for (const [holder, steps, input] of waysFromSingletons(inputs, edges)) {
    if (isDefaultBeside(holder.plan, input)) continue;
    const name = nameOf(holder.plan.key!);
    yield warning(
      "kept-default",
      `${name} is a singleton, so it keeps the default of ${nameOf(input.key!)} ` +
        `and never sees the input of ${nameScopes(input.rule.inputOf!)}`,
      [...trailTo(holder), ...steps],
      `Give ${name} that scope as its lifetime, or inject provider(${spell(input.key!)}) ` +
        "and set the container's currentScope option",
    );
  }
}

function immediateDeps({ edges }: Node): Node[] {
  return edges.filter(isImmediate).map(({ to }) => to);
}

/** Whether it is async, and `start` cannot build it ahead of time. */
function isAsyncOnDemand({ plan }: Node): boolean {
  return isAsync(plan) && plan.lifetime !== "singleton";
}

function* lazyAsyncKeys({ nodes }: Survey): Iterable<Warning> {
  const consumers = new Map<Node, Set<Node>>();
  for (const node of nodes) for (const dep of immediateDeps(node)) addTo(consumers, dep, node);
  const waiting = reach(nodes.filter(isAsyncOnDemand), (node) => consumers.get(node));
  const waitingDeps = (node: Node) => immediateDeps(node).filter((dep) => waiting.has(dep));
  for (const holder of nodes) {
    for (const edge of holder.edges.filter((edge) => cannotWait(edge) && waiting.has(edge.to))) {
      const awaited = reach([holder], waitingDeps);
      const isReady = (node: Node) =>
        isEager(node.plan) || node.plan.lifetime !== "transient" && awaited.has(node);
      const next = (node: Node) => waitingDeps(node).filter((dep) => !isReady(dep));
      const way = isReady(edge.to) ? undefined : findWay(edge.to, isAsyncOnDemand, next);
      if (way === undefined) continue;
      const form = edge.via.findLast(isDeferring)!.rule.kind;
      const [name, asyncKey] = [nameOf(holder.plan.key!), nameOf(way.at(-1)!.plan.key!)];
      const steps = way.slice(1).map((to, at) => way[at]!.edges.find((one) => one.to === to)!);
      yield warning(
        "lazy-async",
        `A ${form}() of ${name} leads to ${asyncKey}, which is async, and ${form}() cannot wait`,
        [...trailTo(holder), ...stepsOf([edge, ...steps])],
        `Write lazyAsync(...) in place of ${form}(...), or have ${name} take ${asyncKey} itself`,
      );
    }
  }
}

function* setTwice({ nodes }: Survey): Iterable<Warning> {
  const reported = new Set<Rule>();
  for (const node of nodes) {
    for (const declared of [node.plan.rule, node.plan.manifest]) {
      if (!declared?.isSetTwice || reported.has(declared)) continue;
      reported.add(declared);
      const what = declared.overloads ? "manifest" : "rule";
      yield warning(
        "set-twice",
        `The ${what} for ${describe(declared.key!)} is set twice${inModule(declared.module)}, ` +
          "and only the second counts",
        trailTo(node),
        "Type arguments are no part of a key: give each use a token of its own. " +
          "If the second is meant to win, add { override: true }",
      );
    }
  }
}

function* listedTwice({ nodes }: Survey): Iterable<Warning> {
  const listed = new Map<Key, Map<Key, number>>();
  for (const node of nodes) {
    const { key, rule: { isEntry, target, module } } = node.plan;
    if (!isEntry || target === undefined) continue;
    const final = withAliasTargets([node.plan]).at(-1)!.key!;
    const counts = listed.get(key!) ?? new Map();
    listed.set(key!, counts.set(final, (counts.get(final) ?? 0) + 1));
    if (counts.get(final) !== 2) continue;
    yield warning(
      "listed-twice",
      `all(${spell(key!)}) gives ${nameOf(final)} twice, the second time by an entry${
        inModule(module)
      }`,
      [...trailTo(node), ...depsOf(node.plan)],
      `Remove one rc.addRule(${spell(key!)}, get(...))`,
    );
  }
}

/** What a module declared for the plan. A child has plans of its own for its parent's rules. */
function declarationOf(plan: Plan): unknown {
  const { rule } = plan;
  return rule.from ? declarationOf(depsOf(plan)[0]!) : rule;
}

function mentionHiddenUses({ nodes }: Survey): string {
  const names = [...new Set(pathOf(nodes.map(({ plan }) => plan).filter(canAsk)))];
  if (names.length === 0) return "";
  const more = names.length > MAX_LISTED ? ` and ${names.length - MAX_LISTED} more` : "";
  const listed = names.slice(0, MAX_LISTED).join(", ") + more;
  return `. A lambda, wrapper or transform may hide a use: see ${listed}`;
}

function* unused(found: Survey, container: ContainerState): Iterable<Warning> {
  const used = new Set(found.nodes.flatMap(({ plan }) => {
    const { manifest, rule: { assists }, container: { registry } } = plan;
    return [declarationOf(plan), manifest, assists && lookUp(registry, assists).manifest];
  }));
  const cure = `Remove it, or add it to the roots${mentionHiddenUses(found)}`;
  const reportedLists = new Set<Key>();
  for (const plan of registeredPlans(container)) {
    const { key, lists, rule: { module, overloads } } = plan;
    if (used.has(declarationOf(plan)) || lists && reportedLists.has(key!)) continue;
    if (lists) reportedLists.add(key!);
    const what = lists ? "entries" : overloads ? "manifest" : "rule";
    const problem = `No root reaches the ${what} for ${describe(key!)}${inModule(module)}`;
    yield warning("unused", problem, [plan], cure);
  }
}

/** Surveys the roots, the keys whose display names are among them, and what `start` builds. */
function surveyFrom(container: ContainerState, given: unknown): Survey {
  const roots = checkDependencies(CALLER, given);
  const names = new Set(roots.filter((root) => typeof root === "string"));
  const everything = names.size > 0 ? survey(CALLER, container).nodes : [];
  const named = everything.map(({ plan }) => plan).filter(({ key }) => names.has(nameOf(key!)));
  const matched = new Set<unknown>(named.map(({ key }) => nameOf(key!)));
  const others = roots.filter((root) => !matched.has(root));
  return survey(CALLER, container, others, [...named, ...depsOf(planStart(container))]);
}

/**
 * Finds wiring that runs, but is probably a slip. It builds nothing.
 *
 * @param roots What the program asks for itself. Only these, what `start` builds and what those
 * need are then looked at, and every other rule is `unused`. A string here also stands for the
 * classes and tokens of that display name.
 *
 * @example
 * ```ts
 * import { all, buildContainer, findWarnings, token } from "@rulewire/inject";
 * import { assertEquals } from "@std/assert";
 *
 * class Router {
 *   constructor(readonly routes: string[]) {}
 * }
 * const Route = token<string>("Route");
 * const container = buildContainer()
 *   .apply((rc) => rc.setManifest(Router, [all(Route)]).setRule(Route, () => "/orders"));
 * assertEquals(findWarnings(container).map(({ code }) => code), ["empty-list"]);
 * ```
 */
export function findWarnings(container: Container, roots?: readonly Dependency[]): Warning[] {
  const state = containerBehind(CALLER, container);
  const found = roots === undefined ? survey(CALLER, state) : surveyFrom(state, roots);
  return [
    ...twinClasses(found, state),
    ...emptyLists(found),
    ...keptDefaults(found),
    ...lazyAsyncKeys(found),
    ...setTwice(found),
    ...listedTwice(found),
    ...roots === undefined ? [] : unused(found, state),
  ];
}
