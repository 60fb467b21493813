// Finds the rule for a key: its own, a general one, a token's default, or its manifest.
import { toFailure } from "../errors/failure.ts";
import { isClass, nameOf } from "../keys/key.ts";
import type { Class, Dependency, Key } from "../keys/types.ts";
import { keysUnder } from "../rules/key_index.ts";
import type { Declared, DeclaredManifest, Resolvable, Rules } from "../rules/recipe.ts";
import { defaultOf, entriesOf, lineage, lookUp, type Registry } from "../rules/registry.ts";
import { soleConstructor } from "./constructor.ts";
import type { Answer, ContainerState } from "./records.ts";

function className(key: Key): string[] {
  return isClass(key) ? [nameOf(key)] : [];
}

/** Answers a recipe's or a condition's questions, and notes which keys they were about. */
export class RulesReader implements Rules {
  readonly reads: Key[] = [];
  readonly #container: ContainerState;
  /** The key that a general rule is asked about. The answer is for outside of any scope. */
  readonly #subject: Key | undefined;

  constructor(container: ContainerState, subject?: Key) {
    this.#container = container;
    this.#subject = subject;
  }

  isSupplied(key: Key): boolean {
    this.reads.push(key);
    const answer = isSupplied(this.#container, key, key !== this.#subject);
    this.reads.push(...keysReadFor(this.#container, key) ?? []);
    return answer;
  }

  entriesOf(key: Key): readonly Resolvable[] {
    this.reads.push(key);
    const { registry, settings: { isolation } } = this.#container;
    return isolation ? isolation.entriesOf(registry, key) : entriesOf(registry, key);
  }

  manifestOf(key: Key): DeclaredManifest | undefined {
    this.reads.push(key);
    return lookUp(this.#container.registry, key).manifest;
  }

  /** A change to a class counts as one to its name too: see dependents.ts. */
  classesNamed(name: string): Class[] {
    this.reads.push(name);
    const keys = new Set(keysUnder(this.#container.registry, className, name));
    return [...keys].filter((key) => this.manifestOf(key)) as Class[];
  }

  parametersOf(type: Class): readonly Dependency[] {
    return soleConstructor(this.#container, type, true, this.manifestOf(type));
  }
}

function askGeneralRules(container: ContainerState, key: Key, registries: Registry[]): Answer {
  const reader = new RulesReader(container, key);
  const { reads } = reader;
  for (const { generalRules } of registries) {
    for (const general of generalRules.values()) {
      const recipe = general.match(reader, key);
      const { options, module } = general;
      if (recipe) return { rule: { ...recipe, key, options, module, general }, reads };
    }
  }
  return { rule: undefined, reads };
}

export function hasGeneralRules({ registry, parent }: ContainerState): boolean {
  return registry.generalRules.size > 0 || parent !== undefined && hasGeneralRules(parent);
}

/** The answer is remembered until the rules change. */
function generalAnswer(
  container: ContainerState,
  key: Key,
  ownOnly: boolean,
): Declared | undefined {
  if (!hasGeneralRules(container)) return;
  const { registry } = container;
  const answers = container.answers ??= new Map();
  if (!answers.has(key)) {
    // A condition that asks about its own key must not start the question again.
    answers.set(key, { rule: undefined, reads: [] });
    try {
      answers.set(key, askGeneralRules(container, key, ownOnly ? [registry] : lineage(registry)));
    } catch (thrown) {
      answers.delete(key);
      throw toFailure(thrown, "a general rule");
    }
  }
  return answers.get(key).rule;
}

export function forgetAnswers(container: ContainerState): void {
  container.answers = undefined;
}

/** The keys that general rules looked at when they were asked about this one. */
export function keysReadFor(container: ContainerState, key: Key): Key[] | undefined {
  if (!hasGeneralRules(container)) return;
  return [...new Set(lineage(container).flatMap(({ answers }) => answers?.get(key)?.reads ?? []))];
}

/** A key that belongs to an ancestor gives the very object that the ancestor gives. */
export function findRule(
  container: ContainerState,
  key: Key,
  { rule, manifest, claimed } = lookUp(container.registry, key),
): Declared | undefined {
  const { parent, registry } = container;
  if (parent && !registry.keys.get(key)?.claimed) {
    const above = findRule(parent, key);
    return claimed ? above : generalAnswer(container, key, above !== undefined) ?? above;
  }
  return rule ?? generalAnswer(container, key, false) ?? defaultOf(key) ?? manifest;
}

/** Whether the rule has a way to make a value. A manifest of `overloads()` has none. */
export function canBuild(rule: Declared | undefined): rule is Declared {
  return rule !== undefined && rule.overloads?.length !== 0;
}

/** A class that the container could only guess at is not supplied. */
export function isSupplied(container: ContainerState, key: Key, countsInputs = true): boolean {
  const { registry, settings: { isolation } } = container;
  return countsInputs && lookUp(registry, key).inputOf !== undefined ||
    canBuild(isolation?.fakeRuleFor(registry, key, key) ?? findRule(container, key));
}
