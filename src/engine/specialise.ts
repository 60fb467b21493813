// A `new` that all classes share is megamorphic. This gives a hot plan a function of its own, which
// the JavaScript engine can optimise. It does what the closures in shortcut.ts do, only faster.
import { compile } from "../build/compile.ts";
import type { Plan, Shortcut } from "./model.ts";
import { ASYNC_DISPOSE, DISPOSE, keep } from "./ownership.ts";
import { failureOf } from "./steps.ts";
import { BUSY, isBuilt, storedValue, UNDEFINED } from "./store.ts";

/** How many constructions one function spells out. For the rest it calls their short cuts. */
const MAX_INLINED = 32;

/** Makes each source text different, since engines share what they learn among equal ones. */
let serial = 0;
let forbidden = false;

/**
 * Generates the plan's short cut, or gives `undefined` where code generation is forbidden. The
 * source holds numbers and fixed text only: all that comes from the user is passed in as values.
 */
export function specialise(top: Plan): Shortcut | undefined {
  if (forbidden) return;
  const values: unknown[] = [];
  const pass = (value: unknown) => `$${values.push(value) - 1}`;
  let count = 0;

  /** A statement that sets the variable `to`, given the owner `o` and the keeper `k`. */
  function statement(plan: Plan, to: string, o: string, k: string): string {
    const { rule, deps, slot, lifetime, options } = plan;
    if (isBuilt(plan)) return `${to}=${pass(storedValue(plan, plan.context.owner))};`;
    if (rule.bind || count >= MAX_INLINED) return `${to}=${pass(plan.shortcut)}(${o},${k});`;
    const id = count++;
    const p = pass(plan);
    const args = deps!.map((_, index) => `a${id}_${index}`);
    const make = (o: string, k: string, undo = "") => `
      try{${deps!.map((dep, i) => `let ${args[i]};${statement(dep, args[i]!, o, k)}`).join("")}
        ${to}=${rule.type ? "new " : ""}${pass(rule.type ?? rule.call)}(${args});
        if((${k}||${o}.kind)&&(${
      options.dispose ? 1 : `${to}?.[S]||${to}?.[A]`
    }))keep(${p},${o},${k},${to})
      }catch(e){${undo};throw fail(e,${p})}`;
    if (lifetime === "transient") return make(o, k);
    const [kind, scope, stored] = [pass(lifetime), `o${id}`, `o${id}.slots[${slot}]`];
    return `
      const ${scope}=${o}.kind===${kind}?${o}:${kind}.find(${p},${o},${k});
      if((${to}=${stored})===void 0){
        ${stored}=B;${make(scope, p, `${stored}=void 0`)}
        ${p}.stored=1;${stored}=${to}===void 0?U:${to}
      }else if(${to}===U)${to}=void 0;`;
  }

  const body = statement(top, "v", "o", "k");
  const names = values.map((_, index) => `$${index}`);
  const source = `"use strict";return function hot${serial++}(o,k){let v;${body};return v}`;
  const link = compile([`keep,fail,S,A,U,B,${names}`], source);
  forbidden = !link;
  return link?.(keep, failureOf, DISPOSE, ASYNC_DISPOSE, UNDEFINED, BUSY, ...values) as Shortcut;
}
