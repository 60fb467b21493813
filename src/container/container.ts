import { adopt, apply } from "../engine/apply.ts";
import { createContext, forkContext, listen, outermost } from "../engine/context.ts";
import { dispose, disposeSync } from "../engine/dispose.ts";
import { release, start } from "../engine/lifecycle.ts";
import type { Context, Need, Owner, Plan } from "../engine/model.ts";
import { dutiesOf } from "../engine/ownership.ts";
import { ensureOpen, request } from "../engine/request.ts";
import { running } from "../engine/steps.ts";
import type { Dependency, Key } from "../keys/types.ts";
import { badArgument, checkFunction, checkOptions } from "../rules/checks.ts";
import { lineage } from "../rules/registry.ts";
import { configure } from "../rules/rule_config.ts";
import type { Module } from "../rules/types.ts";
import { checkKind, ScopeView } from "./scope.ts";
import { planOf, SimpleView } from "./simple.ts";
import type { Container, ContainerOptions, Scope } from "./types.ts";

const EVENTS = ["applying", "applied", "built", "disposing", "disposed"];

/** Generating a function pays for itself after about this many uses. */
const HOT_AFTER = 32;

class ContainerView extends ScopeView implements Container {
  readonly #context: Context;
  /** The plans that can be used as they are. A child must first catch up with its ancestors. */
  readonly #plans: Map<Need, Plan>;
  readonly #isFork: boolean;

  constructor(context: Context, isFork = false) {
    super(context.owner);
    this.#isFork = isFork;
    this.#context = context;
    this.#plans = context.parent ? new Map() : context.plans;
  }

  override get(dependency: Dependency): never {
    const plan = this.#plans.get(dependency);
    // A request from inside a construction is recorded, for `release` and the disposal order.
    if (plan !== undefined && plan.warm !== undefined && running.depth === 0) {
      return plan.warm as never;
    }
    return this.#get(dependency, plan);
  }

  #get(dependency: Dependency, plan: Plan | undefined): never {
    const { owner } = this.#context;
    return request(plan && !owner.state ? plan : planOf("get", owner, dependency), owner) as never;
  }

  #open(): Context {
    ensureOpen(this.#context.owner);
    return this.#context;
  }

  apply(...modules: Module[]): Container {
    apply(this.#open(), modules);
    return this;
  }

  scopeFor(kind: unknown, object: unknown): Scope {
    return checkKind("scopeFor", kind).scopeFor(this.#open(), object, (to) => new ScopeView(to));
  }

  createChild(...modules: Module[]): Container {
    const parent = this.#open();
    return new ContainerView(createContext(parent.settings, parent)).apply(...modules);
  }

  fork(...modules: Module[]): Container {
    const context = forkContext(this.#open(), this.#context.settings);
    adopt(context, configure(lineage(context.registry), modules, context.settings.strict));
    return new ContainerView(context, true);
  }

  /** What disposal starts from. The fork of a child also disposes the ancestors made for it. */
  #top(): Owner {
    const { owner } = this.#context;
    if (!this.#isFork) return owner;
    // Has those ancestors remember it, so that its listeners hear of it.
    dutiesOf(owner);
    return outermost(owner);
  }

  override dispose(): Promise<void> {
    return dispose(this.#top());
  }

  override disposeSync(): void {
    disposeSync(this.#top());
  }

  start(): Promise<void> {
    return start(this.#context);
  }

  release(key: Key): Promise<void> {
    return release(this.#context, key);
  }

  on(event: string, listener: unknown): () => void {
    if (!EVENTS.includes(event)) throw badArgument("on", "the event", event, EVENTS.join(", "));
    return listen(this.#open(), event, checkFunction("on", "the listener", listener));
  }
}

/**
 * Makes an empty container.
 *
 * @example
 * ```ts
 * import { buildContainer } from "@rulewire/inject";
 * import { assertInstanceOf } from "@std/assert";
 *
 * class Clock {}
 * class Signup {
 *   constructor(readonly clock: Clock) {}
 * }
 * const container = buildContainer().apply((rc) => rc.setManifest(Signup, [Clock]));
 * assertInstanceOf(container.get(Signup).clock, Clock);
 * ```
 */
export function buildContainer(options?: ContainerOptions): Container {
  const types = { strict: "boolean", jit: "boolean", currentScope: "function" };
  const { strict = false, jit, currentScope } = checkOptions("buildContainer", options, types);
  return new ContainerView(createContext({
    strict,
    // In a page or its workers, even a refused attempt files a Content Security Policy report.
    jit: jit ?? !("document" in globalThis || "importScripts" in globalThis),
    hotAfter: jit === undefined ? HOT_AFTER : 1,
    currentScope: currentScope && (() => ScopeView.ownerOf(currentScope())),
    view: (owner, asker) => new SimpleView(owner, asker),
  }));
}
