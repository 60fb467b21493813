// Starts a container's singletons together, and releases some while the rest live on.
import { invalid, through, toError } from "../errors/failure.ts";
import type { Key } from "../keys/types.ts";
import { checkKey } from "../rules/checks.ts";
import { concat, type Declared, lookUp, registeredKeys } from "../rules/registry.ts";
import { requestAsync } from "./async.ts";
import { disposeEach, takeOwned, throwAll } from "./dispose.ts";
import { type Context, type Owner, type Plan, PROVIDED } from "./model.ts";
import { drain, keepPending, tidy, withInner } from "./ownership.ts";
import { isAsync, link, linkAll, planFor, planOnce, reach, usedBy } from "./plan.ts";
import { catchUp, refresh, spreadRelease } from "./refresh.ts";
import { ensureOpen } from "./request.ts";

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
    const type = rule.type ?? rule.assists;
    return type === key && id === key ? undefined : type;
  }));
  return plans.filter(({ id, rule }) =>
    !rule.overloads || rule.overloads.length && !served.has(id)
  );
}

/** Forgets the plans' instances and all that were built on them, then disposes those. */
async function forget(context: Context, plans: Plan[], errors: unknown[]): Promise<void> {
  for (const plan of plans) plan.released = true;
  refresh(context);
  const owners = withInner(context.owner);
  for (const owner of owners) catchUp(owner.context);
  spreadRelease(owners.flatMap(({ duties }) => duties?.owned.map(({ plan }) => plan) ?? []));
  const owned = owners.flatMap((owner) =>
    takeOwned(owner, ({ plan, keeper }) => plan.released || keeper?.released)
  );
  // The container's own disposal must not overtake these.
  const disposal = disposeEach(owned, errors);
  keepPending(context.owner, disposal);
  owners.forEach(tidy);
  await disposal;
}

export async function release(context: Context, key: Key): Promise<void> {
  const { owner } = context;
  checkKey("release", key);
  await drain(owner);
  ensureOpen(owner);
  const plan = planFor(context, key);
  if (plan.fault) throw toError(through(plan.fault, plan), "release");
  if (plan.lifetime !== "singleton" || plan.context !== context) {
    const cure = "Release a singleton, from the container that owns it";
    throw invalid("release", "it is not a singleton of this container", cure, key);
  }
  // An alias is the same instance as its target.
  const same = [...reach([plan], (next) => next.rule.kind === "alias" ? link(next) : [])]
    .filter((next) => next.context === context);
  // An adopted value may be on record under an earlier plan for its key.
  const adopted = owner.duties?.owned.map(({ plan }) => plan)
    .filter(({ id }) => same.some((next) => next.id === id));
  const errors: unknown[] = [];
  await forget(context, concat(same, adopted), errors);
  throwAll(errors);
}

export async function start(context: Context): Promise<void> {
  ensureOpen(context.owner);
  const roots = [...reach(registeredPlans(context), linkAll)].filter((plan) =>
    plan.id !== undefined && (plan.options.eager || plan.lifetime === "singleton" && isAsync(plan))
  );
  const earlier = new Set([...context.plans.values()].filter(({ stored }) => stored));
  const all = planOnce(context, { kind: "start", deps: roots.map(({ id }) => id!), call() {} });
  try {
    await requestAsync(all, context.owner);
  } catch (error) {
    for (let at: Owner | undefined = context.owner; at; at = at.parent) await drain(at);
    const built = [...reach([all], (plan) => usedBy(plan, PROVIDED))].filter((plan) =>
      plan.context === context && plan.lifetime === "singleton" && plan.rule.kind !== "value" &&
      !earlier.has(plan)
    );
    if (!context.owner.closing) await forget(context, built, context.unreported ??= []);
    throw error;
  }
}
