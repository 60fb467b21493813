// Gives a hot plan faster copies of its functions: generated ones where that is allowed, and else
// those of plain.ts. No program can tell them from the originals, except by a clock.
import { mayBeDisposable } from "../../owners/ownership.ts";
import type { Plan } from "../../plan/records.ts";
import { isAsync } from "../../plan/plan.ts";
import type { Build, Step } from "../build.ts";
import { hooksOf, lastStepsOf, type Make, type MakePlain, type Maker } from "../resolver.ts";
import { disposerOf, mayOwn, ownInstance } from "../own.ts";
import { copyCreate, isPlain, makeScoped, MAX_PLAIN } from "./inline.ts";
import { Writer } from "./generate.ts";

/** Generates a function, unless that is off or has been refused before. */
function generate<T>({ context: { activity } }: Plan, write: () => T | undefined): T | undefined {
  if (!activity.mayCompile) return undefined;
  const generated = write();
  activity.mayCompile = generated !== undefined;
  return generated;
}

/** Looks for a disposer in the way that is fastest for a class that has been seen before. */
function ownHotInstance(build: Build): void {
  if (mayBeDisposable(build.instance)) ownInstance(build);
}

function copySteps(plan: Plan, first: Step, make: Make): Step[] {
  const owns = mayOwn(plan);
  const rest = [...hooksOf(plan), ...lastStepsOf(plan)];
  const isWorthGenerating = plan.needs.length <= MAX_PLAIN && (plan.needs.length > 0 || owns);
  const all = isWorthGenerating &&
    generate(plan, () => new Writer(make).writeSteps(plan, first, rest));
  if (all) return [all];
  const own = disposerOf(plan) ? ownInstance : ownHotInstance;
  return [copyCreate(plan, first, make), ...owns ? [own] : [], ...rest];
}

function copyPlain(plan: Plan, make: Make): MakePlain {
  const generated = !plan.rule.inputOf && generate(plan, () => new Writer(make).writePlain(plan));
  return generated || ((owner, build) => makeScoped(plan, owner, build, make));
}

export function heatUp(plan: Plan, maker: Maker, make: Make): void {
  maker.isHot = true;
  // A copy would be made for dependencies that the plan no longer has.
  if (plan.isReplaced) return;
  // A transient keeps its build. If a request to a container fails, the disposable instances made
  // for it are found through that build: see charges.ts.
  if (typeof plan.lifetime === "object" && isPlain(plan)) maker.makePlain = copyPlain(plan, make);
  else if (!isAsync(plan) && plan.rule.kind !== "input") {
    maker.steps = copySteps(plan, maker.steps[0]!, make);
  }
}
