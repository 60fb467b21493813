// A subgraph of plain constructors and factories needs none of the bookkeeping of resolve.ts: it
// has no cycle, no hook and nothing to withdraw. A hot one is built by closures instead.
import { through } from "../errors/failure.ts";
import type { Callback } from "../rules/registry.ts";
import { derive } from "./context.ts";
import { transformsOf } from "./lookup.ts";
import type { Owner, Plan, Shortcut } from "./model.ts";
import { disposerOf, makesInstances, own } from "./ownership.ts";
import { isAsync, link } from "./plan.ts";
import { specialise } from "./specialise.ts";
import { constructionFailure } from "./steps.ts";
import { BUSY, isBuilt, ownerOf, storedValue, UNDEFINED } from "./store.ts";

/** A short cut does not count its depth, so it is kept well below the limit. */
const MAX_HEIGHT = 100;

/** Spreading a list costs several times what a fixed number of arguments does. */
function maker({ rule }: Plan, deps: Shortcut[]): Shortcut {
  const Type = rule.type as unknown as (new (...args: unknown[]) => unknown) | undefined;
  const call = rule.call as Callback;
  const [a, b, c, d] = deps as [Shortcut, Shortcut, Shortcut, Shortcut];
  if (!Type) return (o, k) => call(...deps.map((dep) => dep(o, k)));
  return ([
    () => new Type(),
    (o, k) => new Type(a(o, k)),
    (o, k) => new Type(a(o, k), b(o, k)),
    (o, k) => new Type(a(o, k), b(o, k), c(o, k)),
    (o, k) => new Type(a(o, k), b(o, k), c(o, k), d(o, k)),
  ] as Shortcut[])[deps.length] ?? ((o, k) => new Type(...deps.map((dep) => dep(o, k))));
}

function assemble(plan: Plan, deps: Shortcut[]): Shortcut {
  const dispose = disposerOf(plan);
  const owns = dispose ?? makesInstances(plan);
  function keep(owner: Owner, keeper: Plan | undefined, value: unknown): void {
    if (owns) own(owner, value, plan, keeper, dispose);
  }
  function fail(thrown: unknown): unknown {
    return through(constructionFailure(thrown, plan), plan);
  }
  const special = plan.context.settings.jit && specialise(plan, deps, keep, fail);
  if (special) return special;

  const make = maker(plan, deps);
  const { slot } = plan;
  function build(owner: Owner, keeper: Plan | undefined): unknown {
    try {
      const value = make(owner, keeper);
      keep(owner, keeper, value);
      return value;
    } catch (thrown) {
      throw fail(thrown);
    }
  }
  return plan.lifetime === "transient" ? build : (asked, keeper) => {
    const owner = ownerOf(plan, asked, keeper);
    const { slots } = owner;
    let value = slots[slot];
    if (value === undefined) {
      slots[slot] = BUSY;
      try {
        value = build(owner, plan);
        if (value === undefined) value = UNDEFINED;
        plan.stored = 1;
      } finally {
        slots[slot] = value;
      }
    }
    return value === UNDEFINED ? undefined : value;
  };
}

function shortcutOf(plan: Plan, depth: number): Shortcut | undefined {
  if (isBuilt(plan)) {
    const value = storedValue(plan, plan.context.owner);
    return () => value;
  }
  const { rule, shortcut, lifetime, fault, transforms, wrappers, options } = plan;
  if (depth + plan.height > MAX_HEIGHT) return;
  if (shortcut) return shortcut;
  if (lifetime === "singleton" || fault || transforms || wrappers || options.init) return;
  if (rule.bind || rule.kind === "lambda" || isAsync(plan)) {
    return plan.shortcut = rule.shortcut?.(plan);
  }
  const deps = [];
  for (const dep of link(plan)) {
    const next = shortcutOf(dep, depth + 1);
    if (!next) return;
    deps.push(next);
    plan.height = Math.max(plan.height, dep.height + 1);
  }
  return plan.shortcut = assemble(plan, deps);
}

/** Counts a request for the plan, and gives it a short cut once it is hot, if it can have one. */
export function heat(plan: Plan): Shortcut | undefined {
  const { context } = plan;
  const requests = ++plan.requests;
  // Tried again at each power of two, as the singletons that it needs may be built by then.
  if (requests < context.settings.hotAfter || requests & (requests - 1)) return;
  // A constructor that asks for more could capture an instance that is then withdrawn.
  for (let at: typeof context | undefined = context; at; at = at.parent) {
    if (derive(at, transformsOf).some(({ deferred }) => deferred)) return;
  }
  return shortcutOf(plan, 0);
}
