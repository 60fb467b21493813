// The `rc` that modules get. It checks what it is told, and writes it to drafts.
import { invalid } from "../errors/failure.ts";
import { roleOf } from "../keys/role.ts";
import type { Class, Dependency, Key } from "../keys/types.ts";
import { checkClass, checkDependencies, checkFunction, checkKey, checkLifetime } from "./checks.ts";
import { checkOptions, checkRole, checkRule, checkRuleOptions } from "./checks.ts";
import type { Draft } from "./draft.ts";
import { forEachMention } from "./mentions.ts";
import { isGuessed, missingOverride, nothingToOverride, type Policy } from "./override.ts";
import type { Declared, DeclaredGeneralRule, DeclaredManifest, Kind, Replaced } from "./recipe.ts";
import { defaultOf, lookUp, type Name, type Registration, type Transform } from "./registry.ts";
import { bodyOf, type ModuleRun, runModule } from "./run_module.ts";
import type { Module, RuleConfig, RuleOptions, TransformOptions } from "./types.ts";

/** Splits off the optional leading name of a general rule or a transform. */
function splitName(args: unknown[], isNamed = typeof args[0] === "string"): [Name, ...unknown[]] {
  return isNamed && args[0] !== undefined
    ? args as [Name]
    : [Symbol(), ...isNamed ? args.slice(1) : args];
}

function checkOverloads(type: Class, deps: unknown): Dependency[][] {
  if (Array.isArray(deps) || roleOf(deps) !== "overloads") {
    return [checkDependencies("setManifest", deps, type)];
  }
  const { overloads } = deps as DeclaredManifest;
  return overloads.map((list) => checkDependencies("setManifest", list, type));
}

/** A lifetime passes down a line of replacements, from the last that named one. */
function inheritFrom(old: Declared): Replaced {
  const { options: { lifetime }, type, target, replaces } = old;
  const hasLifetime = lifetime !== undefined || target !== undefined;
  return replaces && !hasLifetime ? replaces : { options: { lifetime }, type, target };
}

/**
 * Runs modules against drafts, nearest first. There is one draft, except in the fork of a child,
 * where an override must reach the ancestors too.
 *
 * @returns The rules and entries that were declared with `useInstance`.
 */
export function configure(drafts: Draft[], modules: Module[], policy: Policy): Declared[] {
  const nearest = drafts[0]!;
  const root = drafts.at(-1)!;
  const values: Declared[] = [];
  const defaultsSeen = new Set<Declared>();
  /** The module that is running. */
  let origin: ModuleRun = { name: undefined, hasRegistered: false };
  let isFinished = false;

  /** Refuses an `rc` that was kept, since nothing would ever read what it is told. */
  function ensureRunning(): void {
    origin.hasRegistered = true;
    if (!isFinished) return;
    throw invalid("use this RuleConfig", "its module has returned", "Use container.apply(...)");
  }

  /** The drafts that meet the condition, else the root. */
  function draftsWith(condition: (draft: Draft) => unknown): Draft[] {
    ensureRunning();
    const found = drafts.length > 1 ? drafts.filter(condition) : drafts;
    return found.length > 0 ? found : [root];
  }

  /** Changes the key wherever it is registered. */
  function replace(key: Key, change: Registration): RuleConfig {
    if (nearest === root) root.update(key, change);
    else draftsWith(({ keys }) => keys.get(key)?.claimed).forEach((one) => one.update(key, change));
    return rc;
  }

  /** The draft in which the key's list ends. */
  function endOf(key: Key, list: "entries" | "wrappers"): Draft {
    return draftsWith(({ keys }) => keys.get(key)?.[list] ?? keys.get(key)?.removed)[0]!;
  }

  function learnKind(kind: Kind): void {
    root.learnKind(kind);
  }

  function learnLifetime(options: RuleOptions): RuleOptions {
    ensureRunning();
    if (typeof options.lifetime === "object") learnKind(options.lifetime as Kind);
    return options;
  }

  /**
   * The lifetime of a token's default counts as soon as a rule or a manifest mentions the token.
   */
  function learnDefault(key: Key): void {
    const rule = defaultOf(key);
    if (rule === undefined || defaultsSeen.has(rule)) return;
    defaultsSeen.add(rule);
    learnLifetime(rule.options);
    forEachMention(rule, learnDefault, learnKind);
  }

  function checkOverride(caller: string, key: Key, isWanted: unknown, old?: Declared): void {
    if (isWanted && !old) throw nothingToOverride(caller, nearest, key);
    if (policy.strict && old && !isWanted) throw missingOverride(caller, old);
  }

  function declare(caller: string, key: Key, rule: unknown, given: unknown, to: Draft): Declared {
    const recipe = checkRule(caller, rule, checkKey(caller, key));
    const options = learnLifetime(checkRuleOptions(caller, given as RuleOptions, key));
    checkLifetime(caller, recipe, options, key);
    const isEntry = caller === "addRule";
    const { rule: old, manifest } = isEntry ? {} : lookUp(nearest, key);
    // A manifest or a default can be overridden, but supplying its key replaces no rule.
    const lesser = options.override && !isEntry ? manifest ?? defaultOf(key) : undefined;
    const replacesGuess = options.override && !isEntry && !old && !lesser &&
      isGuessed(nearest, key, policy);
    if (!replacesGuess) checkOverride(caller, key, options.override, old ?? lesser);
    const declared = {
      ...recipe,
      key,
      options,
      module: origin.name,
      origin,
      place: nearest.registry.nextPlace++,
      isSetTwice: old?.origin === origin && !options.override,
      replaces: old && inheritFrom(old),
      isEntry,
      level: to.registry.level,
    };
    learnDefault(key);
    forEachMention(recipe, learnDefault, learnKind);
    if (recipe.kind === "value") values.push(declared);
    return declared;
  }

  function setTransform(caller: string, name: Name, data: object, options: unknown): void {
    const checked = checkOptions(caller, options as TransformOptions, { deferred: "boolean" });
    for (const draft of draftsWith(({ transforms }) => transforms.get(name))) {
      draft.setTransform(name, { ...data as Transform, ...checked });
    }
  }

  function include(next: Module): void {
    ensureRunning();
    const body = bodyOf(next);
    if (nearest.modules.has(next) || nearest.registry.modules.has(next)) return;
    nearest.modules.add(next);
    const includer = origin;
    origin = { name: next.name || includer.name, hasRegistered: false };
    try {
      runModule(origin, body, rc);
    } finally {
      origin = includer;
    }
  }

  const rc: RuleConfig = {
    setManifest(key, deps, given) {
      const type = checkClass("setManifest", key);
      const overloads = checkOverloads(type, deps);
      let options = learnLifetime(checkRuleOptions("setManifest", given as RuleOptions, type));
      const { manifest: old, rule } = lookUp(nearest, type);
      // A manifest takes the place of a parent's rule, but not of this container's own.
      const hidesRule = options.override && !nearest.keys.get(type)?.rule;
      checkOverride("setManifest", type, options.override, old ?? (hidesRule ? rule : undefined));
      if (old?.options.lifetime) options = { lifetime: old.options.lifetime, ...options };
      const manifest = {
        kind: "constructor",
        type,
        key,
        options,
        module: origin.name,
        origin,
        place: nearest.registry.nextPlace++,
        isSetTwice: old?.origin === origin && !options.override,
        overloads,
      };
      for (const list of overloads) {
        for (const dep of list) forEachMention(dep, learnDefault, learnKind);
      }
      return replace(type, { manifest, claimed: true });
    },
    setRule(key, rule, options) {
      const outermost = draftsWith(({ keys }) => keys.get(key)?.claimed).at(-1)!;
      const declared = declare("setRule", key, rule, options, outermost);
      return replace(key, { rule: declared, claimed: true });
    },
    addRule(key, rule, options) {
      const draft = endOf(key, "entries");
      const last = declare("addRule", key, rule, options, draft);
      draft.update(key, { entries: { last, before: draft.keys.get(key)?.entries } });
      return rc;
    },
    removeRule(key) {
      ensureRunning();
      checkKey("removeRule", key);
      const cleared = { rule: undefined, entries: undefined, wrappers: undefined };
      for (const draft of drafts.filter((draft) => draft === root || draft.keys.get(key))) {
        draft.update(key, { ...cleared, removed: true, claimed: true });
      }
      return rc;
    },
    wrapRule(key, wrapper) {
      const last = checkFunction("wrapRule", "the wrapper", wrapper, checkKey("wrapRule", key));
      const draft = endOf(key, "wrappers");
      draft.update(key, { wrappers: { last, before: draft.keys.get(key)?.wrappers } });
      return rc;
    },
    setGeneralRule(...args: unknown[]) {
      const caller = "setGeneralRule";
      const [name, given] = splitName(args);
      const rule = checkRole<DeclaredGeneralRule>(caller, given, "generalRule", "generalRule");
      learnLifetime(rule.options);
      for (const draft of draftsWith(({ generalRules }) => generalRules.get(name))) {
        draft.setGeneralRule(name, { ...rule, module: origin.name });
      }
      return rc;
    },
    setTransformRule(...args: unknown[]) {
      const caller = "setTransformRule";
      const [name, given, transform, options] = splitName(args, typeof args[2] === "function");
      const key = checkKey(caller, given);
      const action = checkFunction(caller, "the transform", transform, key);
      setTransform(caller, name, { key, action }, options);
      // A child must not transform its parent's instance, so it gets one of its own.
      root.update(key, { claimed: root.parent ? true : root.keys.get(key)?.claimed });
      return rc;
    },
    setGeneralTransformRule(...args: unknown[]) {
      const caller = "setGeneralTransformRule";
      const [name, rule, options] = splitName(args);
      const data = checkRole<object>(caller, rule, "generalTransform", "generalTransformRule");
      setTransform(caller, name, data, options);
      return rc;
    },
    declareScope(kind) {
      learnLifetime({
        lifetime: checkRole<Kind>("declareScope", kind, "scopeKind", "defineScope"),
      });
      return rc;
    },
    include(...included) {
      included.forEach(include);
      return rc;
    },
  };

  try {
    modules.forEach(include);
  } finally {
    isFinished = true;
  }
  return values;
}
