import { Failure, invalid, toError } from "../errors/failure.ts";
import { InjectError } from "../errors/inject_error.ts";
import { roleOf } from "../keys/role.ts";
import type { Key } from "../keys/types.ts";
import {
  badArgument,
  checkClass,
  checkDependencies,
  checkFunction,
  checkKey,
  checkOptions,
  checkRole,
  checkRule,
  checkRuleOptions,
  configuring,
  dropPromise,
  refuse,
} from "./checks.ts";
import {
  concat,
  type Declared,
  type DeclaredGeneralRule,
  type DeclaredManifest,
  defaultOf,
  type KindData,
  learnKind,
  lookUp,
  type Registration,
  type Registry,
  type Transform,
  update,
  type Wrapper,
} from "./registry.ts";
import type { Module, RuleConfig, RuleOptions, TransformOptions } from "./types.ts";

/** Splits off the optional leading name of a general rule or a transform. */
function splitName(args: unknown[], named = typeof args[0] === "string"): unknown[] {
  return named ? args : [undefined, ...args];
}

/**
 * Runs modules against draft registries, nearest first. There is one draft, except in the fork of
 * a child, where an override must reach the ancestors too.
 *
 * @returns The `useInstance` rules that have a `dispose` option, which the container must adopt.
 */
export function configure(drafts: Registry[], modules: Module[], strict: boolean): Declared[] {
  const nearest = drafts[0]!;
  const root = drafts.at(-1)!;
  const adopted: Declared[] = [];
  let finished = false;

  /** Refuses an `rc` that was kept, since nothing would ever read what it is told. */
  function ensureRunning(): void {
    if (!finished) return;
    throw invalid("use this RuleConfig", "its module has returned", "Use container.apply(...)");
  }

  /** Changes the key wherever it is registered, else in the root. */
  function replace(key: Key, change: Registration): RuleConfig {
    let found = false;
    for (const draft of drafts) {
      if (draft === root && !found || draft.keys.get(key)?.claimed) {
        update(draft, key, change);
        found = true;
      }
    }
    return rc;
  }

  /** Adds to the key's list where that ends: in the nearest draft that has one, else in the root. */
  function append(key: Key, list: "entries" | "wrappers", item: Declared | Wrapper): RuleConfig {
    ensureRunning();
    const draft = drafts.find(({ keys }) => keys.get(key)?.[list]) ?? root;
    update(draft, key, { [list]: concat<unknown>(draft.keys.get(key)?.[list], [item]) });
    return rc;
  }

  /** Replaces what has this name wherever it is, else adds it to the root. */
  function setNamed(list: "generalRules" | "transforms", name: unknown, item: object): RuleConfig {
    ensureRunning();
    const holders = drafts.filter((draft) => draft[list].has(name));
    for (const draft of holders.length ? holders : [root]) {
      (draft[list] as Map<unknown, object>).set(name ?? item, item);
    }
    return rc;
  }

  function learn(options: RuleOptions): RuleOptions {
    ensureRunning();
    if (typeof options.lifetime === "object") learnKind(root, options.lifetime as KindData);
    return options;
  }

  function checkOverride(caller: string, key: Key, wanted: unknown, old?: Declared): void {
    if (wanted && !old) {
      throw refuse(caller, "there is nothing to override", "Apply the original first", key);
    }
    if (strict && old && !wanted) {
      const problem = `it replaces a rule${old.module ? ` of module "${old.module}"` : ""}`;
      throw refuse(caller, problem, "In strict mode, add { override: true }", key);
    }
  }

  function declare(caller: string, key: Key, rule: unknown, given?: RuleOptions): Declared {
    const data = checkRule(caller, rule, checkKey(caller, key));
    const options = learn(checkRuleOptions(caller, given, key));
    if (data.kind === "alias" && options.lifetime) {
      throw refuse(caller, "an alias has its target's lifetime", "Set it on the target", key);
    }
    const { rule: earlier, manifest } = lookUp(nearest, key);
    const old = caller === "setRule" ? earlier : undefined;
    // A manifest or a default can be overridden, but supplying its key replaces no rule.
    const lesser = caller === "setRule" && (manifest ?? defaultOf(key));
    checkOverride(caller, key, options.override, old ?? (options.override && lesser || undefined));
    const replaces = old?.options.lifetime || old?.kind === "alias" ? old : old?.replaces ?? old;
    const declared = { ...data, key, options, module: configuring.module, replaces };
    if (data.kind === "value" && options.dispose) adopted.push(declared);
    return declared;
  }

  function addTransform(caller: string, name: unknown, data: Transform, options: unknown): void {
    const checked = checkOptions(caller, options as TransformOptions, { deferred: "boolean" });
    setNamed("transforms", name, { ...data, ...checked });
  }

  function run(next: Module): void {
    ensureRunning();
    const body = typeof next === "function" ? next : next?.configure?.bind?.(next);
    if (!body) throw badArgument("apply", "a module", next, "(rc) => ... or { configure(rc) }");
    if (nearest.modules.has(next)) return;
    nearest.modules.add(next);
    const includer = configuring.module;
    const module = configuring.module = next.name || includer;
    const action = module ? `apply module "${module}"` : "apply a module";
    try {
      if (dropPromise(body(rc))) throw invalid(action, "it is async", "Use useAsyncFactory(...)");
    } catch (cause) {
      if (cause instanceof InjectError) throw cause;
      const problem = `it threw${cause instanceof Error ? ` ${cause}` : ""}`;
      throw toError(new Failure("invalid-rule", problem, "No rule changed", { cause }), action);
    } finally {
      configuring.module = includer;
    }
  }

  const rc: RuleConfig = {
    setManifest(key, deps, given) {
      const type = checkClass("setManifest", key);
      const overloads = !Array.isArray(deps) && roleOf(deps) === "overloads"
        ? (deps as unknown as DeclaredManifest).overloads.map((list) =>
          checkDependencies("setManifest", list, type)
        )
        : [checkDependencies("setManifest", deps, type)];
      let options = learn(checkRuleOptions("setManifest", given as RuleOptions, type));
      const { manifest: old, rule } = lookUp(nearest, type);
      // A manifest takes the place of a parent's rule, but not of this container's own.
      const hidesRule = options.override && !nearest.keys.get(type)?.rule;
      checkOverride("setManifest", type, options.override, old ?? (hidesRule ? rule : old));
      if (old?.options.lifetime) options = { lifetime: old.options.lifetime, ...options };
      const { module } = configuring;
      const manifest = { kind: "constructor", type, key, options, module, overloads };
      return replace(type, { manifest, claimed: true });
    },
    setRule(key, rule, options) {
      const declared = declare("setRule", key, rule, options as RuleOptions);
      return replace(key, { rule: declared, claimed: true });
    },
    addRule(key, rule, options) {
      return append(key, "entries", declare("addRule", key, rule, options as RuleOptions));
    },
    removeRule(key) {
      ensureRunning();
      const change = { rule: undefined, entries: [], wrappers: [], removed: true, claimed: true };
      checkKey("removeRule", key);
      for (const draft of drafts) {
        if (draft === root || draft.keys.has(key)) update(draft, key, change);
      }
      return rc;
    },
    wrapRule(key, given) {
      const wrapper = checkFunction("wrapRule", "the wrapper", given, checkKey("wrapRule", key));
      return append(key, "wrappers", wrapper);
    },
    setGeneralRule(...args: unknown[]) {
      const [name, rule] = splitName(args);
      const data = checkRole<DeclaredGeneralRule>(
        "setGeneralRule",
        rule,
        "generalRule",
        "generalRule",
      );
      learn(data.options);
      return setNamed("generalRules", name, { ...data, module: configuring.module });
    },
    setTransformRule(...args: unknown[]) {
      const caller = "setTransformRule";
      const [name, given, transform, options] = splitName(args, typeof args[2] === "function");
      const key = checkKey(caller, given);
      const action = checkFunction(caller, "the transform", transform, key);
      addTransform(caller, name, { key, action }, options);
      // A child must not transform its parent's instance, so it gets one of its own.
      update(root, key, { claimed: root.parent ? true : root.keys.get(key)?.claimed });
      return rc;
    },
    setGeneralTransformRule(...args: unknown[]) {
      const caller = "setGeneralTransformRule";
      const [name, rule, options] = splitName(args);
      const data = checkRole<Transform>(caller, rule, "generalTransform", "generalTransformRule");
      addTransform(caller, name, data, options);
      return rc;
    },
    include(...included) {
      included.forEach(run);
      return rc;
    },
  };

  try {
    modules.forEach(run);
  } finally {
    finished = true;
  }
  return adopted;
}
