// A `new` that all classes share is megamorphic. This gives a hot plan a function of its own, which
// the JavaScript engine can inline. It does what the closures in shortcut.ts do, only faster.
import type { Plan, Shortcut } from "./model.ts";
import { ASYNC_DISPOSE, DISPOSE } from "./ownership.ts";
import { BUSY, isBuilt, storedValue, UNDEFINED } from "./store.ts";

/** Makes each source text different, since engines share what they learn among equal ones. */
let serial = 0;
let forbidden = false;

/**
 * Generates the plan's short cut, or gives `undefined` where code generation is forbidden. The
 * source holds numbers and fixed text only: all that comes from the user is passed in as values.
 *
 * @param keep Passes the new instance to its owner.
 * @param fail Turns what was thrown into the plan's failure.
 */
export function specialise(
  plan: Plan,
  deps: Shortcut[],
  keep: (...args: never) => void,
  fail: (thrown: unknown) => unknown,
): Shortcut | undefined {
  if (forbidden) return;
  const { rule, slot, lifetime, options } = plan;
  const values = plan.deps!.map((dep, i) =>
    isBuilt(dep) ? storedValue(dep, dep.context.owner) : deps[i]
  );
  const names = values.map((_, i) => `d${i}`);
  const args = plan.deps!.map((dep, i) => isBuilt(dep) ? `d${i}` : `d${i}(o,k)`);
  const make = `v=${rule.type ? "new " : ""}f(${args});` +
    `if(${options.dispose ? 1 : "v?.[S]||v?.[A]"})keep(o,k,v)`;
  const body = lifetime === "transient" ? `try{${make}}catch(e){throw fail(e)}` : `
    if(o.kind!==p.lifetime)o=p.lifetime.find(p,o,k);
    const s=o.slots;v=s[${slot}];
    if(v!==void 0)return v===U?void 0:v;
    k=p;s[${slot}]=B;
    try{${make}}catch(e){s[${slot}]=void 0;throw fail(e)}
    p.stored=1;s[${slot}]=v===void 0?U:v`;
  try {
    const source = `"use strict";return function hot${serial++}(o,k){let v;${body};return v}`;
    const link = new Function(`p,f,keep,fail,S,A,U,B,${names}`, source);
    const target = rule.type ?? rule.call;
    return link(plan, target, keep, fail, DISPOSE, ASYNC_DISPOSE, UNDEFINED, BUSY, ...values);
  } catch {
    forbidden = true;
  }
}
