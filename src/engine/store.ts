// Where instances are kept: each owner has an array of slots, numbered when their plans are made.
import { Failure, through } from "../errors/failure.ts";
import { type Build, GATHERING, type Owner, type Plan } from "./model.ts";

/** An empty slot is `undefined`, so that value is stored as this one. */
export const UNDEFINED = Symbol();
/** Fills a slot while a short cut is building its instance. */
export const BUSY = Symbol();

export const CIRCULAR = new Failure(
  "circular",
  "its dependencies form a cycle",
  "Break it with lazy(key), or close it in a transform rule with { deferred: true }",
);

export function ownerOf(plan: Plan, asked: Owner, keeper: Plan | undefined): Owner {
  const { lifetime } = plan;
  if (lifetime === "transient") return asked;
  return lifetime === "singleton" ? plan.context.owner : lifetime.find(plan, asked, keeper);
}

/** Whether the plan's instance is a finished singleton. */
export function isBuilt({ lifetime, context, slot }: Plan): boolean {
  return lifetime === "singleton" && context.owner.slots[slot] !== undefined;
}

/** Whether replacing the plan would leave an instance behind that the new one knows nothing of. */
export function isLive({ stored, lifetime, context, rule }: Plan): boolean {
  return stored > 0 && rule.kind !== "input" &&
    (lifetime === "singleton" || context.openScopes > 0);
}

/** The finished instance of a singleton or scoped plan. */
export function storedValue(plan: Plan, asked: Owner): unknown {
  const value = ownerOf(plan, asked, undefined).slots[plan.slot];
  return value === UNDEFINED ? undefined : value;
}

/** The build that will give the plan's value: one under way, or a new one. None if it is stored. */
export function openBuild(plan: Plan, asked: Owner, asker?: Build): Build | undefined {
  const owner = ownerOf(plan, asked, asker?.keeper);
  if (plan.lifetime === "transient") return createBuild(plan, owner, asker, asker?.keeper);
  const { slot } = plan;
  const stored = owner.slots[slot];
  if (stored === BUSY) throw through(CIRCULAR, plan);
  if (stored !== undefined) return;
  const builds = owner.builds ??= [];
  if (builds[slot]) return builds[slot];
  owner.unfinished++;
  plan.stored++;
  return builds[slot] = createBuild(plan, owner, undefined, plan);
}

function createBuild(plan: Plan, owner: Owner, asker?: Build, keeper?: Plan): Build {
  return {
    plan,
    owner,
    asker,
    keeper,
    stage: GATHERING,
    args: [],
    parts: undefined,
    instance: undefined,
    value: undefined,
    enteredAt: -1,
    driven: false,
    failure: undefined,
    holds: undefined,
    holders: undefined,
    deferred: undefined,
    ready: undefined,
    startedAt: undefined,
  };
}

/** Takes the build off its owner's list, if it is there. */
function close(build: Build): boolean {
  const { owner, plan } = build;
  if (owner.builds?.[plan.slot] !== build) return false;
  owner.builds[plan.slot] = undefined;
  owner.unfinished--;
  return true;
}

/** Makes the instance final: from here on it is found in its slot. */
export function publish(build: Build): void {
  const { owner, plan, value } = build;
  build.holds = build.holders = undefined;
  if (close(build)) owner.slots[plan.slot] = value === undefined ? UNDEFINED : value;
}

/** Withdraws the build, and every build that has captured its instance. */
export function withdraw(first: Build, failure: Failure): void {
  first.failure ??= failure;
  const withdrawn = [first];
  for (const build of withdrawn) {
    if (close(build)) build.plan.stored--;
    for (const holder of build.holders ?? []) {
      if (holder.failure) continue;
      holder.failure = through(build.failure, holder.plan);
      withdrawn.push(holder);
    }
  }
}
