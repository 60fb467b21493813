// Starts a container's singletons together, and releases some while the rest live on.
import { invalid, through, toError } from "../errors/failure.ts";
import type { InjectError } from "../errors/inject_error.ts";
import type { Key } from "../keys/types.ts";
import { checkKey } from "../rules/checks.ts";
import { concat, type Declared, lookUp, registeredKeys } from "../rules/registry.ts";
import { requestAsync } from "./async.ts";
import { disposeEach, takeOwned, throwAll } from "./dispose.ts";
import { type Context, LATE, type Need, type Owner, type Plan, PROVIDED } from "./model.ts";
import { drain, keepPending, tidy, withInner } from "./ownership.ts";
import { isAsync, link, linkAll, planFor, planOnce, reach, usedBy } from "./plan.ts";
import { catchUp, forgetPlans, spreadRelease } from "./refresh.ts";
import { ensureOpen } from "./request.ts";
import { isBuilt } from "./store.ts";

/**
 * The plans of all that the container has registered. A manifest is left out when it only serves
 * another key's rule, or says that there is no constructor: nobody need ever ask for its class.
 */
export function registeredPlans(context: Context): Plan[] {
  const ids = [...registeredKeys(context.registry)].flatMap((key): (Key | Declared)[] => {
    const { rule, manifest, entries = [] } = lookUp(context.registry, key);
    return rule ?? manifest ? [key, ...entries] : [...entries];
  });
  const plans = ids.map((id) => planFor(context, id));
  const served = new Set<unknown>(plans.map(({ key, id, rule }) => {
    // A class stays left out when a test replaces the rule that it served.
    const type = rule.type ?? rule.assists ?? (rule as Declared).replaces?.type;
    return type === key && id === key ? undefined : type;
  }));
  return plans.filter(({ id, rule }) =>
    !rule.overloads || rule.overloads.length && !served.has(id)
  );
}

/** Forgets the plans' instances and all that were built on them, then disposes those. */
async function forget(context: Context, plans: Plan[], errors: unknown[]): Promise<void> {
  forgetPlans(context, plans);
  const owners = withInner(context.owner);
  for (const owner of owners) catchUp(owner.context);
  spreadRelease(owners.flatMap(({ duties }) => duties?.owned.map(({ plan }) => plan) ?? []));
  const owned = owners.flatMap((owner) =>
    takeOwned(owner, ({ plan, keeper }) => plan.released || keeper?.released)
  );
  // The container's own disposal must not overtake these.
  const disposal = disposeEach(owned, errors);
  if (plans[0]) keepPending(context.owner, disposal, plans[0]);
  owners.forEach(tidy);
  await disposal;
}

/** The singletons of this container that are the key, or that are its entries. */
function plansToRelease(context: Context, key: Key): Plan[] {
  ensureOpen(context.owner);
  const plans = concat<Need>([key], lookUp(context.registry, key).entries).map((id) =>
    planFor(context, id)
  );
  const isOwn = (plan: Plan) => plan.lifetime === "singleton" && plan.context === context;
  const { fault } = plans[0]!;
  if (fault && plans.length === 1) throw toError(through(fault, plans), "release");
  if (!plans.some(isOwn)) {
    const cure = "Release a singleton, from the container that owns it";
    throw invalid("release", "it is not a singleton of this container", cure, key);
  }
  // An alias is the same instance as its target.
  const same = [...reach(plans, (next) => next.rule.kind === "alias" ? link(next) : [])].filter(
    isOwn,
  );
  // An adopted value may be on record under an earlier plan for its key.
  const owned = context.owner.duties?.owned.map(({ plan }) => plan);
  return concat(same, owned?.filter(({ id }) => same.some((next) => next.id === id)));
}

export async function release(context: Context, key: Key): Promise<void> {
  const plans = plansToRelease(context, checkKey("release", key));
  const waits = withInner(context.owner).flatMap(({ duties }) => [...duties?.pending ?? []])
    .filter(([, user]) =>
      [...reach([user], (next) => usedBy(next, LATE))].some((used) =>
        plans.some(({ id }) => id === used.id)
      )
    );
  if (waits.length) {
    return await Promise.all(waits.map(([wait]) => wait)).then(() => release(context, key));
  }
  const errors: unknown[] = [];
  await forget(context, plans, errors);
  throwAll(errors);
}

/** A plan that needs every eager key and async singleton. */
export function planStart(context: Context): Plan {
  const roots = [...reach(registeredPlans(context), linkAll)].filter((plan) =>
    (plan.lifetime === "singleton" || plan.fault) && (plan.options.eager || isAsync(plan))
  );
  return planOnce(context, { kind: "start", deps: roots.map(({ id }) => id!), call() {} });
}

/** A lambda cannot wait for an async key, so it gets another try whenever more of those are built. */
export async function buildAll(all: Plan, builtBefore = -1): Promise<void> {
  const { owner } = all.context;
  try {
    await requestAsync(all, owner);
  } catch (error) {
    for (let at: Owner | undefined = owner; at; at = at.parent) await drain(at);
    const built = link(all).filter(isBuilt).length;
    if ((error as InjectError).code !== "async-not-ready" || built === builtBefore) throw error;
    await buildAll(all, built);
  }
}

export async function start(context: Context): Promise<void> {
  ensureOpen(context.owner);
  const all = planStart(context);
  const earlier = new Set([...context.plans.values()].filter(({ stored }) => stored));
  try {
    await buildAll(all);
  } catch (error) {
    const built = [...reach([all], (plan) => usedBy(plan, PROVIDED))].filter((plan) =>
      plan.context === context && plan.lifetime === "singleton" && plan.rule.kind !== "value" &&
      !earlier.has(plan)
    );
    if (!context.owner.closing) await forget(context, built, context.unreported ??= []);
    throw error;
  }
}
