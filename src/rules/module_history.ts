import type { Module } from "./types.ts";

/**
 * The modules that a container has run. They are held weakly, since a module's closure holds the
 * values of its rules, which later modules may have replaced. A weak collection cannot be copied,
 * so a fork asks its original, about the modules that it had run by then.
 */
export class ModuleHistory {
  readonly #places = new WeakMap<Module, number>();
  #count = 0;
  readonly #original: ModuleHistory | undefined;
  readonly #inherited: number;

  constructor(original?: ModuleHistory, inherited = 0) {
    this.#original = original;
    this.#inherited = inherited;
  }

  fork(): ModuleHistory {
    return new ModuleHistory(this, this.#count);
  }

  add(module: Module): void {
    this.#places.set(module, this.#count++);
  }

  has(module: Module, among = Infinity): boolean {
    if ((this.#places.get(module) ?? Infinity) < among) return true;
    return this.#original?.has(module, this.#inherited) ?? false;
  }
}
