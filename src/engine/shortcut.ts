// A subgraph of plain constructors and factories needs none of the bookkeeping of resolve.ts: it
// has no cycle, no hook and nothing to withdraw. A hot one is built by closures instead.
import type { Callback } from "../rules/registry.ts";
import { derive } from "./context.ts";
import { transformsOf } from "./lookup.ts";
import type { Constructor, Owner, Plan, Shortcut } from "./model.ts";
import { ASYNC_DISPOSE, DISPOSE, keep } from "./ownership.ts";
import { isAsync, link } from "./plan.ts";
import { specialise } from "./specialise.ts";
import { failureOf } from "./steps.ts";
import { BUSY, isBuilt, ownerOf, storedValue, UNDEFINED } from "./store.ts";

/** A short cut does not count its depth, so it is kept well below the limit. */
const MAX_HEIGHT = 100;

/** Spreading a list costs several times what a fixed number of arguments does. */
function maker({ rule }: Plan, deps: Shortcut[]): Shortcut {
  const Type = rule.type as Constructor | undefined;
  const call = rule.call as Callback;
  const [a, b, c, d] = deps as [Shortcut, Shortcut, Shortcut, Shortcut];
  const fixed: Shortcut[] = !Type ? [() => call(), (o, k) => call(a(o, k))] : [
    () => new Type(),
    (o, k) => new Type(a(o, k)),
    (o, k) => new Type(a(o, k), b(o, k)),
    (o, k) => new Type(a(o, k), b(o, k), c(o, k)),
    (o, k) => new Type(a(o, k), b(o, k), c(o, k), d(o, k)),
  ];
  return fixed[deps.length] ?? ((o, k) => {
    const args: unknown[] = deps.slice();
    for (let i = 0; i < args.length; i++) args[i] = deps[i]!(o, k);
    return Type ? new Type(...args) : call(...args);
  });
}

function assemble(plan: Plan, deps: Shortcut[]): Shortcut {
  const make = maker(plan, deps);
  const { slot, lifetime, options: { dispose } } = plan;
  function build(owner: Owner, keeper: Plan | undefined): unknown {
    try {
      const value = make(owner, keeper) as Partial<Disposable & AsyncDisposable> | undefined;
      if ((keeper ?? owner.kind) && (dispose ?? value?.[DISPOSE] ?? value?.[ASYNC_DISPOSE])) {
        keep(plan, owner, keeper, value);
      }
      return value;
    } catch (thrown) {
      throw failureOf(thrown, plan);
    }
  }
  return lifetime === "transient" ? build : (asked, keeper) => {
    const owner = asked.kind === lifetime ? asked : ownerOf(plan, asked, keeper);
    const { slots } = owner;
    let value = slots[slot];
    if (value !== undefined) return value === UNDEFINED ? undefined : value;
    slots[slot] = BUSY;
    try {
      value = build(owner, plan);
    } finally {
      slots[slot] = undefined;
    }
    plan.stored = 1;
    slots[slot] = value === undefined ? UNDEFINED : value;
    return value;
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
  return plan.shortcut = plan.context.settings.jit && specialise(plan) || assemble(plan, deps);
}

/** Counts a request for the plan, and gives it a short cut once it is hot, if it can have one. */
export function heat(plan: Plan): Shortcut | undefined {
  const { context } = plan;
  if (plan.lifetime === "singleton" || plan.id === undefined) return;
  const requests = ++plan.requests;
  // Tried again at each power of two, as the singletons that it needs may be built by then.
  if (requests < context.settings.hotAfter || requests & (requests - 1)) return;
  // A constructor that asks for more could capture an instance that is then withdrawn.
  for (let at: typeof context | undefined = context; at; at = at.parent) {
    if (derive(at, transformsOf).some(({ deferred }) => deferred)) return;
  }
  return shortcutOf(plan, 0);
}
