// Keeps plans in step with the rules. A parent does not know its children, so they catch up.
import { addTo } from "../rules/registry.ts";
import { hasChanged } from "./influences.ts";
import { type Context, LATE, type Plan } from "./model.ts";
import { reach, usedBy } from "./plan.ts";
import { isLive } from "./store.ts";

/** Marks as released whichever of the plans were built on a released one. */
export function spreadRelease(plans: Iterable<Plan>): void {
  const users = new Map<Plan, Plan[]>();
  const all = reach(plans, (user) => {
    const used = usedBy(user, LATE);
    for (const plan of used) addTo(users, plan, user);
    return used;
  });
  const released = [...all].filter((plan) => plan.released);
  for (const plan of reach(released, (plan) => users.get(plan))) plan.released = true;
}

/** Forgets all that was worked out from the rules, except the plans that have instances. */
export function refresh(context: Context): void {
  const { plans, owner } = context;
  context.version++;
  context.memo = undefined;
  if (!plans.size) return;
  spreadRelease(plans.values());
  for (const [id, plan] of plans) {
    const own = plan.context === context;
    if (own) plan.shortcut = plan.warm = undefined;
    plan.requests = 0;
    if (own && isLive(plan)) {
      if (!plan.released) continue;
      // Open scopes are out of reach, so they lose the instance by its plan getting another slot.
      if (plan.lifetime === "singleton") owner.slots[plan.slot] = undefined;
      else context.layouts!.get(plan.lifetime as never)!.slots.delete(id);
    }
    plans.delete(id);
  }
}

/** Forgets the plans' instances too, and all that were built on them. */
export function forgetPlans(context: Context, plans: Plan[]): void {
  for (const plan of plans) plan.released = true;
  refresh(context);
}

/** Brings the container in step with what its ancestors have applied or released. */
export function catchUp(context: Context): void {
  const { parent } = context;
  if (!parent) return;
  catchUp(parent);
  if (context.parentVersion === parent.version) return;
  context.parentVersion = parent.version;
  context.memo = undefined;
  // It cannot refuse what an ancestor has applied, so it builds afresh what that has changed.
  const outdated = [...context.plans.values()].filter((plan) => {
    try {
      return plan.context === context && isLive(plan) && hasChanged(plan, plan.basis!);
    } catch {
      // A condition threw. The next request for the key reports that.
      return true;
    }
  });
  forgetPlans(context, outdated);
}
