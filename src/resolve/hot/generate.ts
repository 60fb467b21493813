// Writes out the functions of inline.ts as text, once for each hot plan. A `new` that all classes
// share is megamorphic, and so is slow. In a function of its own, the JavaScript engine sees one
// class.
//
// The source holds numbers and fixed text only. All that comes from the user is passed as values.
//
// This is the library's only use of `new Function`. The npm package's build for edge runtimes and
// browser extensions, whose tools refuse the mere mention of it, replaces this file.
import { ASYNC_DISPOSE, DISPOSE } from "../../owners/ownership.ts";
import { BUSY, isBuilt, singletonOf, UNDEFINED } from "../../owners/slots.ts";
import { depsOf } from "../../plan/follow.ts";
import type { Plan } from "../../plan/records.ts";
import { DONE, FINISHING, GATHERING, type Step } from "../build.ts";
import { cannotBeReentered } from "../cycles/reenter.ts";
import { disposerOf, mayOwn, ownResult } from "../own.ts";
import type { InlineResolver, Resolve } from "../resolver.ts";
import { beginConstruction, constructionFailure, endConstruction, failureOf } from "../steps.ts";
import { chooseInlinedDeps, chooseResolve, holdInlined, MAX_INLINE_DEPTH } from "./inline.ts";

/** Engines share what they learn among equal source texts, so each gets a number of its own. */
let serial = 0;

/** Where in the generated function a plan is written out. */
interface Place {
  /** The variable that gets its value. */
  readonly to: string;
  /** An expression for the singleton or scoped plan around it. */
  readonly retainer: string;
  /** How many keys lie between it and the hot plan. */
  readonly depth: number;
}

/** Writes one function. */
class Writer {
  readonly #names = new Map<unknown, string>();
  readonly #resolve: Resolve;
  #variables = 0;

  constructor(resolve: Resolve) {
    this.#resolve = resolve;
  }

  /** A name by which the source can refer to the value. */
  #name(value: unknown): string {
    if (!this.#names.has(value)) this.#names.set(value, `$${this.#names.size}`);
    return this.#names.get(value)!;
  }

  #variablesFor(plan: Plan): string[] {
    return depsOf(plan).map(() => `v${this.#variables++}`);
  }

  #invocation({ rule: { type, bind, call, kind }, container }: Plan, args: string[]): string {
    if (type) return `new ${this.#name(type)}(${args})`;
    if (bind) return `${this.#name(bind)}(build, [${args}])`;
    if (kind !== "lambda") return `${this.#name(call)}(${args})`;
    return `${this.#name(call)}(${this.#name(container.settings.view)}(owner, build))`;
  }

  /** The look for a disposer is written out too, since it sees only one class here. */
  #own(plan: Plan, { to, retainer }: Omit<Place, "depth">): string {
    if (!mayOwn(plan)) return "";
    const dispose = disposerOf(plan);
    const args = [this.#name(plan), retainer, "owner", "build", to, this.#name(dispose)];
    const own = `${this.#name(ownResult)}(${args});`;
    return dispose ? own : `
      try {
        found = ${to}?.[${this.#name(DISPOSE)}] !== undefined ||
          ${to}?.[${this.#name(ASYNC_DISPOSE)}] !== undefined;
      } catch { found = true; }
      if (found) ${own}`;
  }

  #callResolve(plan: Plan, { to, depth }: Place, position?: number): string {
    const resolve = this.#name(chooseResolve(plan, this.#resolve));
    return `family.depth = depth + ${depth};
      ${to} = ${resolve}(${this.#name(plan)}, owner, build, ${position});`;
  }

  #construction(plan: Plan, { to, retainer, depth: above }: Place, undo = ""): string {
    const depth = plan.key === undefined ? above : above + 1;
    const args = this.#variablesFor(plan);
    const deps = depsOf(plan).map((dep, i) => this.#inline(dep, { to: args[i]!, retainer, depth }));
    return `try {
        ${deps.join("\n")}
        family.running = ${this.#name(plan.cell)};
        family.depth = depth + ${depth};
        ${to} = ${this.#invocation(plan, args)};
        ${this.#own(plan, { to, retainer })}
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
      ${this.#construction(plan, { ...place, retainer: this.#name(plan) }, `${slot} = undefined;`)}
      if (taken.length > takenBefore) {
        ${this.#name(holdInlined)}(${this.#name(plan)}, owner, ${to}, takenBefore);
      } else ${slot} = ${to} === undefined ? ${this.#name(UNDEFINED)} : ${to};`;
  }

  /** It is read from its slot, since an idle child's function must not keep it after a release. */
  #singleton(plan: Plan, place: Place): string {
    const { cell, container } = plan;
    if (singletonOf(cell) === undefined) return `let ${place.to};`;
    const isGone = `${place.to} === undefined || ${this.#name(plan)}.isReplaced`;
    return `let ${place.to} = ${this.#name(container.owner.slots)}[${cell.slot}];
      if (${isGone}) { ${this.#callResolve(plan, place)} }`;
  }

  /** Declares the variable of `place`, and sets it to the value of a plan that can be inlined. */
  #inline(plan: Plan, place: Place): string {
    const { lifetime, cell, rule } = plan;
    const { to } = place;
    if (isBuilt(cell)) return this.#singleton(plan, place);
    let isOrdinary = `!${this.#name(plan)}.isReplaced && !${this.#name(plan.container)}.isTimed`;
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
    return `let ${to}; if (${isOrdinary}) { ${body} } else { ${this.#callResolve(plan, place)} }`;
  }

  #gathering(top: Plan, args: string[]): string {
    const canInline = chooseInlinedDeps(top);
    const needsBuilds = !cannotBeReentered(top);
    return depsOf(top).map((dep, position) => {
      const place = { to: args[position]!, retainer: "build.retainer", depth: 0 };
      if (canInline[position]) return this.#inline(dep, place);
      return `let ${place.to}; ${this.#callResolve(dep, place, needsBuilds ? position : undefined)}
        if (build.stage !== ${GATHERING}) return;`;
    }).join("\n");
  }

  /** Gives `undefined` where generating code is forbidden. */
  #link({ container }: Plan, parameters: string, body: string): unknown {
    const source = `"use strict";
      const family = ${this.#name(container.family)}, taken = family.taken;
      return function hot${serial++}(${parameters}) { let instance, found; ${body} };`;
    try {
      return new Function(...this.#names.values(), source)(...this.#names.keys());
    } catch {
      container.family.mayCompile = false;
    }
  }

  /** A copy of `resolveScoped`. */
  writeInline(top: Plan): InlineResolver | undefined {
    const body = `const slots = owner.slots, { running, depth } = family;
      try {
        ${this.#scopedConstruction(top, { to: "instance", retainer: "undefined", depth: 0 })}
      } finally {
        family.running = running;
        family.depth = depth;
      }
      return instance;`;
    return this.#link(top, "owner, build", body) as InlineResolver | undefined;
  }

  /** One function for all the steps: copies of the first and of `ownInstance`, then the rest. */
  writeSteps(top: Plan, first: Step, rest: readonly Step[]): Step | undefined {
    const args = this.#variablesFor(top);
    const body = `const owner = build.owner, slots = owner.slots, depth = family.depth;
      if (depth > ${MAX_INLINE_DEPTH}) {
        ${this.#name(first)}(build);
        if (build.stage !== ${FINISHING}) return;
        instance = build.instance;
      } else {
        ${this.#gathering(top, args)}
        family.running = ${this.#name(top.cell)};
        family.depth = depth;
        ${this.#name(beginConstruction)}(build);
        try {
          instance = ${this.#invocation(top, args)};
        } catch (thrown) {
          throw ${this.#name(constructionFailure)}(thrown, ${this.#name(top)});
        }
        ${this.#name(endConstruction)}(build, instance);
      }
      ${this.#own(top, { to: "instance", retainer: "build.retainer" })}
      ${rest.map((step) => `if (build.stage < ${DONE}) ${this.#name(step)}(build);`).join("\n")}`;
    return this.#link(top, "build", body) as Step | undefined;
  }
}

/** Gives `undefined` if `jit` is off, or if code generation is forbidden. */
export function generateInline(plan: Plan, resolve: Resolve): InlineResolver | undefined {
  return plan.container.family.mayCompile ? new Writer(resolve).writeInline(plan) : undefined;
}

/** The same, for one step that does the work of all the plan's steps. */
export function generateSteps(
  plan: Plan,
  first: Step,
  rest: readonly Step[],
  resolve: Resolve,
): Step | undefined {
  return plan.container.family.mayCompile
    ? new Writer(resolve).writeSteps(plan, first, rest)
    : undefined;
}
