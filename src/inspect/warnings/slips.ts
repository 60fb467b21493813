// The warnings about a key that is registered, but not in the way that it is used.
import { nameScopes } from "../../errors/failure.ts";
import { describe, isClass, nameOf, spell } from "../../keys/key.ts";
import type { Key } from "../../keys/types.ts";
import { depsOf, withAliasTargets } from "../../plan/follow.ts";
import { isGuess } from "../../plan/plan.ts";
import type { ContainerState, Plan, Rule } from "../../plan/records.ts";
import { lineage, lookUp, registeredKeys, type Registry } from "../../rules/registry.ts";
import type { Survey } from "../survey.ts";
import type { Warning } from "../types.ts";
import { trailTo, waysFromSingletons } from "../ways.ts";
import { inModule, warning } from "./message.ts";

/** The classes that modules have said something about, other than to remove their rule. */
function registeredClasses(registry: Registry): Key[] {
  return [...registeredKeys(registry)].filter(isClass).filter((type) => {
    const { rule, manifest, inputOf } = lookUp(registry, type);
    const nearest = lineage(registry).map(({ keys }) => keys.get(type)).find(Boolean)!;
    return rule ?? manifest ?? inputOf ?? nearest.entries ?? nearest.wrappers ?? !nearest.removed;
  });
}

export function* twinClasses({ nodes }: Survey, { registry }: ContainerState): Iterable<Warning> {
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

export function* emptyLists({ origin, nodes }: Survey): Iterable<Warning> {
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
function isDefaultBeside({ requested, key, container }: Plan, input: Plan): boolean {
  const { inputOf = [] } = lookUp(container.registry, key!);
  return requested === key && input.rule.inputOf!.every((kind) => inputOf.includes(kind));
}

export function* keptDefaults({ nodes }: Survey): Iterable<Warning> {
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

export function* setTwice({ nodes }: Survey): Iterable<Warning> {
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

export function* listedTwice({ nodes }: Survey): Iterable<Warning> {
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
