// Writes out the functions of plain.ts as text, once for each hot plan. A `new` that all classes
// share is megamorphic, and so is slow. In a function of its own, the JavaScript engine sees one class.
//
// The source holds numbers and fixed text only. All that comes from the user is passed as values.
import { ASYNC_DISPOSE, DISPOSE } from "../../owners/ownership.ts";
import { BUSY, isBuilt, singletonOf, UNDEFINED } from "../../owners/slots.ts";
import type { Plan } from "../../plan/records.ts";
import { depsOf } from "../../plan/plan.ts";
import { DONE, FINISHING, GATHERING, type Step } from "../build.ts";
import { compile } from "./compile.ts";
import { isSealed, type Make, type MakePlain } from "../resolver.ts";
import { disposerOf, mayOwn, ownResult } from "../own.ts";
import { chooseMake, choosePlainDeps, holdPlain, MAX_PLAIN_DEPTH } from "./inline.ts";
import { beginConstruction, constructionFailure, endConstruction, failureOf } from "../steps.ts";

/** Engines share what they learn among equal source texts, so each gets a number of its own. */
let serial = 0;

/** Where in the generated function a plan is written out. */
interface Place {
  /** The variable that gets its value. */
  readonly to: string;
  /** An expression for the singleton or scoped plan around it. */
  readonly keeper: string;
  /** How many keys lie between it and the hot plan. */
  readonly depth: number;
}

/** Writes one function. */
export class Writer {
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
    const args = [this.#name(plan), keeper, "owner", "build", to, this.#name(dispose)];
    const own = `${this.#name(ownResult)}(${args});`;
    return dispose ? own : `
      try {
        found = ${to}?.[${this.#name(DISPOSE)}] !== undefined ||
          ${to}?.[${this.#name(ASYNC_DISPOSE)}] !== undefined;
      } catch { found = true; }
      if (found) ${own}`;
  }

  #callMake(plan: Plan, { to, depth }: Place, position?: number): string {
    const make = this.#name(chooseMake(plan, this.#make));
    return `activity.depth = depth + ${depth};
      ${to} = ${make}(${this.#name(plan)}, owner, build, ${position});`;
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
        ${this.#name(holdPlain)}(${this.#name(plan)}, owner, ${to}, takenBefore);
      } else ${slot} = ${to} === undefined ? ${this.#name(UNDEFINED)} : ${to};`;
  }

  /** It is read from its slot, since an idle child's function must not keep it after a release. */
  #singleton(plan: Plan, place: Place): string {
    const { cell, context } = plan;
    if (singletonOf(cell) === undefined) return `let ${place.to};`;
    const isGone = `${place.to} === undefined || ${this.#name(plan)}.isReplaced`;
    return `let ${place.to} = ${this.#name(context.owner.slots)}[${cell.slot}];
      if (${isGone}) { ${this.#callMake(plan, place)} }`;
  }

  /** Declares the variable of `place`, and sets it to the value of a plan that is plain. */
  #inline(plan: Plan, place: Place): string {
    const { lifetime, cell, rule } = plan;
    const { to } = place;
    if (isBuilt(cell)) return this.#singleton(plan, place);
    let isOrdinary = `!${this.#name(plan)}.isReplaced && !${this.#name(plan.context)}.isTimed`;
    let body;
    if (typeof lifetime !== "object") body = this.#construction(plan, place);
    else {
      isOrdinary += ` && owner.kind === ${this.#name(lifetime)}`;
      if (rule.kind === "input") body = `${to} = owner.inputs[${rule.inputAt}];`;
      else {
        isOrdinary += ` && slots[${cell.slot}] === undefined`;
        body = this.#scopedConstruction(plan, place);
      }
    }
    return `let ${to}; if (${isOrdinary}) { ${body} } else { ${this.#callMake(plan, place)} }`;
  }

  #gathering(top: Plan, args: string[]): string {
    const isPlain = choosePlainDeps(top);
    const needsParts = !isSealed(top);
    return depsOf(top).map((dep, position) => {
      const place = { to: args[position]!, keeper: "build.keeper", depth: 0 };
      if (isPlain[position]) return this.#inline(dep, place);
      return `let ${place.to}; ${this.#callMake(dep, place, needsParts ? position : undefined)}
        if (build.stage !== ${GATHERING}) return;`;
    }).join("\n");
  }

  /** Gives `undefined` where generating code is forbidden. */
  #link({ context }: Plan, parameters: string, body: string): unknown {
    const source = `"use strict";
      const activity = ${this.#name(context.activity)}, taken = activity.taken;
      return function hot${serial++}(${parameters}) { let instance, found; ${body} };`;
    return compile([...this.#names.values()], source)?.(...this.#names.keys());
  }

  /** A copy of `makeScoped`. */
  writePlain(top: Plan): MakePlain | undefined {
    const body = `const slots = owner.slots, { running, depth } = activity;
      try {
        ${this.#scopedConstruction(top, { to: "instance", keeper: "undefined", depth: 0 })}
      } finally {
        activity.running = running;
        activity.depth = depth;
      }
      return instance;`;
    return this.#link(top, "owner, build", body) as MakePlain | undefined;
  }

  /** One function for all the plan's steps: copies of the first and of `ownInstance`, then the rest. */
  writeSteps(top: Plan, first: Step, rest: Step[]): Step | undefined {
    const args = this.#variablesFor(top);
    const body = `const owner = build.owner, slots = owner.slots, depth = activity.depth;
      if (depth > ${MAX_PLAIN_DEPTH}) {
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
      ${rest.map((step) => `if (build.stage < ${DONE}) ${this.#name(step)}(build);`).join("\n")}`;
    return this.#link(top, "build", body) as Step | undefined;
  }
}
