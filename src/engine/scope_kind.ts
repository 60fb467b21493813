// All that only scopes need hangs off their kind, so a program without any does not carry it.
import { type Failure, invalid, through } from "../errors/failure.ts";
import { isObject, nameOf } from "../keys/key.ts";
import { withRole } from "../keys/role.ts";
import type { Key } from "../keys/types.ts";
import { badArgument } from "../rules/checks.ts";
import { createRegistry, type Declared, defaultOf, learnKind, lookUp } from "../rules/registry.ts";
import { commit } from "./apply.ts";
import { captive, keeperIn, outsideScope } from "./captive.ts";
import { createOwner } from "./context.ts";
import type { Build, Context, Kind, Layout, Owner, Plan, Recipe } from "./model.ts";
import { own } from "./ownership.ts";
import { planFor } from "./plan.ts";
import { request } from "./request.ts";

function nearest(kind: Kind, from: Owner): Owner | undefined {
  for (let scope = from; scope.kind; scope = scope.parent!) if (scope.kind === kind) return scope;
}

function layoutOf(context: Context, kind: Kind): Layout {
  const layouts = context.layouts ??= new Map<Kind, Layout>();
  if (!layouts.has(kind)) {
    layouts.set(kind, {
      kind,
      slots: new Map(),
      size: 0,
      version: -1,
      adopt: [],
      byObject: new WeakMap(),
    });
  }
  return layouts.get(kind)!;
}

/** The rule that supplies an input outside its scopes. */
function fallbackOf({ registry }: Context, key: Key): Declared | undefined {
  return lookUp(registry, key).rule ?? defaultOf(key);
}

/** Teaches the container the kind's inputs if they are new to it, and notes which are owned. */
function currentLayout(context: Context, kind: Kind): Layout {
  const layout = layoutOf(context, kind);
  if (layout.version === context.version) return layout;
  if (kind.inputs.some((key) => !lookUp(context.registry, key).inputOf?.includes(kind))) {
    const draft = createRegistry(context.parent, context.registry);
    learnKind(draft, kind);
    for (const key of kind.inputs) {
      // What the key's own rule has built goes on serving outside the scope.
      const plan = context.plans.get(key);
      if (plan?.context !== context || plan.rule !== fallbackOf(context, key)) continue;
      context.plans.delete(key);
      context.plans.set(plan.id = plan.rule, plan);
    }
    commit(context, draft);
  }
  layout.version = context.version;
  layout.adopt = kind.inputs.flatMap((key, index) => {
    const dispose = lookUp(context.registry, key).rule?.options.dispose;
    if (!dispose) return [];
    const plan = planFor(context, key);
    return (scope: Owner) => own(scope, scope.inputs![index], plan, plan, dispose);
  });
  return layout;
}

/** Reads an input from the nearest scope that has it. Outside those, the key's rule supplies it. */
function inputRule(context: Context, key: Key): Declared & Recipe {
  const inputOf = lookUp(context.registry, key).inputOf!;
  const rule = fallbackOf(context, key);
  function read(owner: Owner, otherwise: () => unknown): unknown {
    for (let scope = owner; scope.kind; scope = scope.parent!) {
      const index = scope.kind.inputs.indexOf(key);
      // The scopes of a trial run have no inputs.
      if (index in scope.inputs!) return scope.inputs![index];
    }
    return otherwise();
  }
  return {
    kind: "input",
    key,
    options: { lifetime: rule || inputOf.length > 1 ? "transient" : inputOf[0]! },
    kinds: rule ? undefined : inputOf,
    later: rule,
    bind: (build: Build) =>
      read(build.owner, () => {
        if (rule) return request(planFor(context, rule), build.owner, build);
        throw outsideScope(build.plan, build.keeper);
      }),
    shortcut: rule
      ? undefined
      : (plan) => (owner, keeper) =>
        owner.kind?.inputs[0] === key ? owner.inputs![0] : read(owner, () => {
          throw through(outsideScope(plan, keeper), plan);
        }),
  };
}

export function createKind(name: string, keys: readonly Key[]): Kind {
  function wrongInputs(count: number): Error {
    const wanted = keys.map(nameOf).join(", ") || "none";
    const problem = `it takes ${keys.length} input(s) and got ${count}`;
    return invalid(`open scope ${JSON.stringify(name)}`, problem, `Pass its inputs: ${wanted}`);
  }
  const behaviour: Omit<Kind, "~inputs"> = {
    name,
    inputs: keys,
    input: inputRule,
    slot(context, id) {
      const layout = layoutOf(context, kind);
      if (!layout.slots.has(id)) layout.slots.set(id, layout.size++);
      return layout.slots.get(id)!;
    },
    find(plan, asked, keeper) {
      const scope = nearest(kind, asked);
      if (scope) return scope;
      throw through(outsideScope(plan, keeper), plan);
    },
    reconsider(failure: Failure, asked) {
      const trail = failure.trail as Plan[];
      const keeper = keeperIn(failure);
      if (typeof keeper?.lifetime !== "object" || !nearest(kind, asked)) return failure;
      return through(captive(trail.at(-1)!, keeper), trail);
    },
    open(parent, inputs) {
      if (inputs.length !== keys.length) throw wrongInputs(inputs.length);
      const { context } = parent;
      let layout = context.lastLayout;
      if (layout?.kind !== kind || layout.version !== context.version) {
        layout = context.lastLayout = currentLayout(context, kind);
      }
      const scope = createOwner(context, parent, new Array(layout.size), kind, inputs);
      if (!parent.kind) context.openScopes++;
      for (let i = 0; i < layout.adopt.length; i++) layout.adopt[i]!(scope);
      return scope;
    },
    scopeFor<Face>(context: Context, object: unknown, face: (scope: Owner) => Face) {
      if (!isObject(object)) throw badArgument("scopeFor", "the input", object, "an object");
      const { byObject } = layoutOf(context, kind);
      let known = byObject.get(object);
      if (!known || known[0].closing) {
        const scope = kind.open(context.owner, [object]);
        byObject.set(object, known = [scope, face(scope)]);
      }
      return known[1] as Face;
    },
  };
  const kind = withRole<Kind>("scopeKind", behaviour);
  return kind;
}
