// The step that runs transforms. Each runs once on an instance, even if a lambda passes that on.
import { isObject } from "../keys/key.ts";
import { recordUse } from "../owners/cell.ts";
import { isWithin } from "../owners/owner.ts";
import { claimOn } from "../owners/ownership.ts";
import { type Cell, HARD, INDIRECT } from "../owners/records.ts";
import { withAliasTargets } from "../plan/follow.ts";
import type { Plan } from "../plan/records.ts";
import { entriesOf, type Transform } from "../rules/registry.ts";
import { type Build, FAILED, type Step } from "./build.ts";
import { putOnHold } from "./cycles/hold.ts";
import { makesInstances } from "./own.ts";
import { refusePromise, runHook, viewOf } from "./steps.ts";

/** For each object, the build in which the transform last ran on it. */
function runsOf({ container: { family } }: Plan, transform: Transform): WeakMap<object, Build> {
  const all = family.transformed ??= new WeakMap();
  if (!all.has(transform)) all.set(transform, new WeakMap());
  return all.get(transform) as WeakMap<object, Build>;
}

/** Whether an earlier run on the instance counts for this build too. */
function stillCounts(run: Build | undefined, { owner }: Build): boolean {
  return run !== undefined && run.stage !== FAILED && !run.plan.cell.isReleased &&
    isWithin(owner, run.owner);
}

/** Whether the plan may give an instance that has been through its transforms before. */
function mayPassOn({ rule }: Plan): boolean {
  return rule.type === undefined && rule.kind !== "injection";
}

/**
 * Whether the instance can come to the transform again, so that the run is worth remembering. A
 * key's transform is for no other key, and in a scope only the key's entries could pass it on.
 */
function mayComeBack(plan: Plan, { key }: Transform): boolean {
  if (key === undefined || mayPassOn(plan) || typeof plan.lifetime !== "object") return true;
  return entriesOf(plan.container.registry, key).length > 0;
}

/** What the transform has got is held by the instance, which another key may have made or own. */
function orderDisposalOf(instance: unknown, plan: Plan): void {
  const { cell, container } = plan;
  if (cell.role === "one-off") return;
  // What a lambda or a factory needs for itself is not held by the instance that it passes on.
  const held = makesInstances(plan) ? lateUsesOf(cell) : [cell];
  const targets = withAliasTargets([plan]).map((target) => target.cell);
  for (const source of [...targets, claimOn(container, instance)?.cell ?? cell]) {
    for (const used of source === cell ? [] : held) recordUse(source, used, INDIRECT);
  }
}

function lateUsesOf({ uses }: Cell): Cell[] {
  return [...uses ?? []].filter(([, strength]) => strength !== HARD).map(([used]) => used);
}

function composeRun(plan: Plan, transform: Transform): Step {
  const { condition, action } = transform;
  const runs = mayComeBack(plan, transform) ? runsOf(plan, transform) : undefined;
  const mayHaveRun = mayPassOn(plan);
  const key = plan.key!;
  function run(build: Build): unknown {
    const { instance } = build;
    if (mayHaveRun && stillCounts(runs!.get(instance as object), build)) return;
    const c = viewOf(build);
    if (condition !== undefined && !condition(c, instance, key)) return;
    if (runs !== undefined && isObject(instance)) runs.set(instance, build);
    const result = action(c, instance, key);
    if (mayHaveRun) orderDisposalOf(instance, plan);
    return result;
  }
  return (build) => refusePromise(runHook(build, "a transform", run, key), build, "a transform");
}

/** The step that runs the transform on the plan's instance, or queues it if it is deferred. */
export function composeTransform(plan: Plan, transform: Transform): Step {
  const step = composeRun(plan, transform);
  return transform.deferred ? (build) => void putOnHold(build).deferred.push(step) : step;
}
