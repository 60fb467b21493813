// A `new` that all classes share is megamorphic, and so is slow. This gives a hot plan a copy of its
// first step that the JavaScript engine can optimise, with its plain dependencies written out in it.
// The copy does what `make` and `create` would, and calls `make` wherever things are not ordinary.
//
// The source holds numbers and fixed text only. All that comes from the user is passed as values.
import { ASYNC_DISPOSE, DISPOSE, mayBeDisposable } from "../owners/ownership.ts";
import type { Owner } from "../owners/records.ts";
import { BUSY, isBuilt, occupy, singletonOf, UNDEFINED } from "../owners/slots.ts";
import type { Plan } from "../plan/context.ts";
import { depsOf, isAsync } from "../plan/plan.ts";
import { type Build, createBuild, FINISHING, GATHERING, type Step } from "./build.ts";
import { compile } from "./compile.ts";
import { hasHooks, isSealed, type Maker } from "./maker.ts";
import { holdTaken, take } from "./outcome.ts";
import { disposerOf, mayOwn, ownInstance, ownResult } from "./own.ts";
import { beginConstruction, constructionFailure, endConstruction } from "./steps.ts";
import { failureOf, finish } from "./steps.ts";

type Make = (plan: Plan, asked: Owner, asker?: Build, position?: number) => unknown;

/** How many dependencies one function writes out. It calls `make` for the rest. */
const MAX_INLINED = 64;
/** A deeper request needs the checks of `enter` at each key. */
const MAX_DEPTH_INLINED = 64;

/** Engines share what they learn among equal source texts, so each gets a number of its own. */
let serial = 0;

/** Whether the plan only constructs or calls, and has done that before. */
function isPlain(plan: Plan): boolean {
  const { rule, lifetime, wrappers, maker } = plan;
  return lifetime !== "singleton" && (maker?.published ?? 0) > 0 && !hasHooks(plan) && !wrappers &&
    !isAsync(plan) && !rule.bind && rule.kind !== "lambda" &&
    (rule.kind !== "input" || lifetime !== "transient");
}

/** What is left of `room` once the plan is written out. It is negative if that cannot be done. */
function roomAfter(plan: Plan, room: number): number {
  if (isBuilt(plan.cell)) return room - 1;
  if (!isPlain(plan)) return -1;
  return depsOf(plan).reduce((left, dep) => left < 0 ? left : roomAfter(dep, left), room - 1);
}

/** An inlined scoped instance has no build. This gives it one, if it must be put on hold. */
function holdInlined(plan: Plan, owner: Owner, instance: unknown, takenBefore: number): void {
  const build = createBuild(plan, owner, undefined, plan);
  occupy(owner, plan.cell, build);
  endConstruction(build, instance);
  finish(build);
  holdTaken(build, takenBefore);
  take(build);
}

/** Where in the generated function a plan is written out. */
interface Place {
  /** The variable that gets its value. */
  readonly to: string;
  /** An expression for the singleton or scoped plan around it. */
  readonly keeper: string;
  /** How many keys lie between it and the hot plan. */
  readonly depth: number;
}

/** Writes one function, whose parameter is `build`. */
class Writer {
  readonly #names = new Map<unknown, string>();
  readonly #make: Make;
  #variables = 0;

  constructor(make: Make) {
    this.#make = make;
  }

  /** A name by which the source can refer to the value. */
  #name(value: unknown): string {
    if (!this.#names.has(value)) this.#names.set(value, `$${this.#names.size}`);
    return this.#names.get(value)!;
  }

  #variablesFor(plan: Plan): string[] {
    return depsOf(plan).map(() => `v${this.#variables++}`);
  }

  #invocation({ rule: { type, bind, call, kind }, context }: Plan, args: string[]): string {
    if (type) return `new ${this.#name(type)}(${args})`;
    if (bind) return `${this.#name(bind)}(build, [${args}])`;
    if (kind !== "lambda") return `${this.#name(call)}(${args})`;
    return `${this.#name(call)}(${this.#name(context.settings.view)}(owner, build))`;
  }

  /** The look for a disposer is written out too, since it sees only one class here. */
  #own(plan: Plan, { to, keeper }: Omit<Place, "depth">): string {
    if (!mayOwn(plan)) return "";
    const dispose = disposerOf(plan);
    const args = [this.#name(plan), keeper, "build", to, this.#name(dispose)];
    const own = `${this.#name(ownResult)}(${args});`;
    return dispose ? own : `
      try {
        found = ${to}?.[${this.#name(DISPOSE)}] !== undefined ||
          ${to}?.[${this.#name(ASYNC_DISPOSE)}] !== undefined;
      } catch { found = true; }
      if (found) ${own}`;
  }

  #callMake(plan: Plan, { to, depth }: Place, position?: number): string {
    return `activity.depth = depth + ${depth};
      ${to} = ${this.#name(this.#make)}(${this.#name(plan)}, owner, build, ${position});`;
  }

  #construction(plan: Plan, { to, keeper, depth: above }: Place, undo = ""): string {
    const depth = plan.key === undefined ? above : above + 1;
    const args = this.#variablesFor(plan);
    const deps = depsOf(plan).map((dep, i) => this.#inline(dep, { to: args[i]!, keeper, depth }));
    return `try {
        ${deps.join("\n")}
        activity.running = ${this.#name(plan.cell)};
        activity.depth = depth + ${depth};
        ${to} = ${this.#invocation(plan, args)};
        ${this.#own(plan, { to, keeper })}
      } catch (thrown) {
        ${undo}
        throw ${this.#name(failureOf)}(thrown, ${this.#name(plan)});
      }`;
  }

  #scopedConstruction(plan: Plan, place: Place): string {
    const { to } = place;
    const slot = `slots[${plan.cell.slot}]`;
    return `const takenBefore = taken.length;
      ${slot} = ${this.#name(BUSY)};
      ${this.#construction(plan, { ...place, keeper: this.#name(plan) }, `${slot} = undefined;`)}
      if (taken.length > takenBefore) {
        ${this.#name(holdInlined)}(${this.#name(plan)}, owner, ${to}, takenBefore);
      } else ${slot} = ${to} === undefined ? ${this.#name(UNDEFINED)} : ${to};`;
  }

  /** It is read from its slot, since an idle child's function must not keep it after a release. */
  #singleton(plan: Plan, place: Place): string {
    const { cell, context } = plan;
    if (singletonOf(cell) === undefined) return `let ${place.to};`;
    return `let ${place.to} = ${this.#name(context.owner.slots)}[${cell.slot}];
      if (${place.to} === undefined) { ${this.#callMake(plan, place)} }`;
  }

  /** Declares the variable of `place`, and sets it to the value of a plan that is plain. */
  #inline(plan: Plan, place: Place): string {
    const { lifetime, cell, rule, key } = plan;
    const { to } = place;
    if (isBuilt(cell)) return this.#singleton(plan, place);
    let isOrdinary = `!${this.#name(plan)}.isReplaced && !${this.#name(plan.context)}.isTimed`;
    let body;
    if (typeof lifetime !== "object") body = this.#construction(plan, place);
    else {
      isOrdinary += ` && owner.kind === ${this.#name(lifetime)}`;
      if (rule.kind === "input") body = `${to} = owner.inputs[${lifetime.inputs.indexOf(key!)}];`;
      else {
        isOrdinary += ` && slots[${cell.slot}] === undefined`;
        body = this.#scopedConstruction(plan, place);
      }
    }
    return `let ${to}; if (${isOrdinary}) { ${body} } else { ${this.#callMake(plan, place)} }`;
  }

  #gathering(top: Plan, args: string[]): string {
    const hasOwnParts = isSealed(top);
    let room = MAX_INLINED;
    return depsOf(top).map((dep, position) => {
      const place = { to: args[position]!, keeper: "build.keeper", depth: 0 };
      const left = dep.lifetime === "transient" && !hasOwnParts ? -1 : roomAfter(dep, room);
      if (left >= 0) {
        room = left;
        return this.#inline(dep, place);
      }
      return `let ${place.to}; ${this.#callMake(dep, place, hasOwnParts ? undefined : position)}
        if (build.stage !== ${GATHERING}) return;`;
    }).join("\n");
  }

  /** One copy of the first step and of `ownInstance`, unless generating code fails. */
  write(top: Plan, first: Step): Step | undefined {
    const { activity } = top.context;
    const args = this.#variablesFor(top);
    const source = `"use strict";
      const activity = ${this.#name(activity)}, taken = activity.taken;
      return function hot${serial++}(build) {
        const owner = build.owner, slots = owner.slots, depth = activity.depth;
        let instance, found;
        if (depth > ${MAX_DEPTH_INLINED}) {
          ${this.#name(first)}(build);
          if (build.stage !== ${FINISHING}) return;
          instance = build.instance;
        } else {
          ${this.#gathering(top, args)}
          activity.running = ${this.#name(top.cell)};
          activity.depth = depth;
          ${this.#name(beginConstruction)}(build);
          try {
            instance = ${this.#invocation(top, args)};
          } catch (thrown) {
            throw ${this.#name(constructionFailure)}(thrown, ${this.#name(top)});
          }
          ${this.#name(endConstruction)}(build, instance);
        }
        ${this.#own(top, { to: "instance", keeper: "build.keeper" })}
      };`;
    const link = compile([...this.#names.values()], source);
    return link?.(...this.#names.keys()) as Step | undefined;
  }
}

/** Looks for a disposer in the way that is fastest for a class that has been seen before. */
function ownHotInstance(build: Build): void {
  if (mayBeDisposable(build.instance)) ownInstance(build);
}

function isWorthCopying(plan: Plan): boolean {
  const { rule, needs } = plan;
  if (isAsync(plan) || rule.kind === "input" || needs.length > MAX_INLINED) return false;
  return needs.length > 0 || mayOwn(plan);
}

/** Makes the maker of a hot plan faster. */
export function heatUp(plan: Plan, maker: Maker, make: Make): void {
  const { activity } = plan.context;
  maker.isHot = true;
  if (activity.mayCompile && isWorthCopying(plan)) {
    const copy = new Writer(make).write(plan, maker.steps[0]!);
    activity.mayCompile = copy !== undefined;
    if (copy) {
      maker.steps = [copy, ...maker.steps.slice(1).filter((step) => step !== ownInstance)];
      return;
    }
  }
  if (disposerOf(plan)) return;
  maker.steps = maker.steps.map((step) => step === ownInstance ? ownHotInstance : step);
}
