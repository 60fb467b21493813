import { isObject } from "../keys/key.ts";
import type { Dependency, Key } from "../keys/types.ts";
import { dispose, disposeSync } from "../owners/disposal/dispose.ts";
import { listInParent } from "../owners/duties.ts";
import { listen } from "../owners/events.ts";
import { outermost } from "../owners/owner.ts";
import { isExternal } from "../owners/ownership.ts";
import { type Family, OPEN, type Owner } from "../owners/records.ts";
import { cacheSingleton } from "../owners/slots.ts";
import type { ContainerState, Plan } from "../plan/records.ts";
import type { Build } from "../resolve/build.ts";
import { ensureReady, request } from "../resolve/request.ts";
import { badArgument, checkFunction, checkOptions, checkTimeout } from "../rules/checks.ts";
import type { InjectionPoint, Kind, Resolvable } from "../rules/recipe.ts";
import { lineage } from "../rules/registry.ts";
import type { Module } from "../rules/types.ts";
import { apply, applyToFork } from "./apply.ts";
import { checkKind, open } from "./open_scope.ts";
import { release } from "./release.ts";
import { ownerBehind, ScopeView } from "./scope.ts";
import { planOf, SimpleView } from "./simple.ts";
import { start } from "./start.ts";
import { createContainerState, forkContainerState } from "./state.ts";
import type { Container, ContainerOptions, Scope } from "./types.ts";

const EVENTS = ["applying", "applied", "built", "disposing", "disposed"];

/** Generating a function pays for itself after about this many uses. */
const HOT_AFTER = 32;

export class ContainerView extends ScopeView implements Container {
  readonly #container: ContainerState;
  readonly #family: Family;
  /** The plans that can be used as they are. A child must first catch up with its ancestors. */
  readonly #plans: Map<Resolvable, Plan>;
  readonly #isFork: boolean;
  #scopesByObject: Map<Kind, WeakMap<object, Scope>> | undefined;

  constructor(container: ContainerState, isFork = false) {
    super(container.owner);
    this.#isFork = isFork;
    this.#container = container;
    this.#family = container.family;
    this.#plans = container.parent ? new Map() : container.plans;
  }

  override get(dependency: Dependency): never {
    const plan = this.#plans.get(dependency);
    const cachedSingleton = plan?.cell.cachedSingleton;
    // A request from inside a construction is recorded, for `release` and the disposal order.
    if (cachedSingleton !== undefined && this.#family.running === undefined) {
      return cachedSingleton as never;
    }
    return this.#request(dependency, plan) as never;
  }

  #request(dependency: Dependency, known: Plan | undefined): unknown {
    const { owner, parent } = this.#container;
    const plan = known && owner.state === OPEN ? known : planOf("get", owner, dependency);
    const value = request(plan, owner);
    // Each time that an external value is handed out must be noted: see `noteHandOut`.
    if (parent === undefined && !isExternal(owner.container, value)) cacheSingleton(plan.cell);
    return value;
  }

  #open(): ContainerState {
    ensureReady(this.#container.owner);
    return this.#container;
  }

  apply(...modules: Module[]): Container {
    apply(this.#open(), modules);
    return this;
  }

  scopeFor(given: unknown, object: unknown): Scope {
    const kind = checkKind("scopeFor", given);
    const { owner } = this.#open();
    if (!isObject(object)) throw badArgument("scopeFor", "the input", object, "an object");
    const byKind = this.#scopesByObject ??= new Map();
    const scopes: WeakMap<object, Scope> = byKind.get(kind) ?? new WeakMap();
    const known = scopes.get(object);
    if (known && ownerBehind(known)!.state === OPEN) return known;
    const scope = new ScopeView(open(owner, kind, [object]));
    byKind.set(kind, scopes.set(object, scope));
    return scope;
  }

  createChild(...modules: Module[]): Container {
    const parent = this.#open();
    return new ContainerView(createContainerState(parent.settings, parent)).apply(...modules);
  }

  fork(...modules: Module[]): Container {
    const container = forkContainerState(this.#open(), this.#container.settings);
    applyToFork(container, modules);
    return new ContainerView(container, true);
  }

  /** What disposal starts from. The fork of a child also disposes the ancestors made for it. */
  #top(): Owner {
    const { owner } = this.#container;
    if (!this.#isFork) return owner;
    // Has those ancestors remember it, so that its listeners hear of it.
    if (owner.state === OPEN) listInParent(owner);
    return outermost(owner);
  }

  override dispose(): Promise<void> {
    return dispose(this.#top());
  }

  override disposeSync(): void {
    disposeSync(this.#top());
  }

  start(roots?: readonly Dependency[]): Promise<void> {
    const container = this.#container;
    // Nobody else can start the ancestors that were made for a fork.
    return start(container, this.#isFork ? lineage(container).at(-1)! : container, roots);
  }

  release(key: Key): Promise<void> {
    return release(this.#container, key);
  }

  on(event: string, listener: unknown): () => void {
    if (!EVENTS.includes(event)) throw badArgument("on", "the event", event, EVENTS.join(", "));
    return listen(this.#open(), event, checkFunction("on", "the listener", listener));
  }
}

function createView(owner: Owner, consumer?: InjectionPoint): SimpleView {
  return new SimpleView(owner, consumer as Build | undefined);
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
  const types = { strict: "boolean", jit: "boolean", timeout: "number", currentScope: "function" };
  const checked = checkOptions("buildContainer", options, types);
  const { strict = false, jit, timeout = Infinity, currentScope } = checked;
  checkTimeout("buildContainer", timeout);
  return new ContainerView(createContainerState({
    strict,
    // In a page or its workers, even a refused attempt files a Content Security Policy report.
    jit: jit ?? !("document" in globalThis || "importScripts" in globalThis),
    // Whoever sets the option has chosen a kind of copy, and gets it at once.
    hotAfter: jit === undefined ? HOT_AFTER : 1,
    timeout,
    currentScope: currentScope && (() => ownerBehind(currentScope())),
    isolation: undefined,
    view: createView,
  }));
}
