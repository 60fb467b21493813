import { withRole } from "../keys/role.ts";
import type { DependencyForm } from "../keys/types.ts";
import type { Build } from "../resolve/build.ts";
import { ensureReady } from "../resolve/request.ts";
import type { Recipe } from "../rules/recipe.ts";
import type { ScopeKind } from "../rules/types.ts";
import { checkKind, open } from "./open_scope.ts";
import { ScopeView } from "./scope.ts";
import type { Scope } from "./types.ts";

/**
 * Gives a function that opens a scope of the kind, inside the container or scope that owns its
 * consumer. So a worker in a fork opens the fork's scopes. The caller disposes each scope.
 *
 * @example
 * ```ts
 * import { buildContainer, defineScope, type Scope, scopeOpener, token } from "@rulewire/inject";
 * import { assertEquals } from "@std/assert";
 *
 * const JobId = token<number>("JobId");
 * const PerJob = defineScope("job", [JobId]);
 * class Worker {
 *   constructor(readonly openJob: (id: number) => Scope) {}
 * }
 * const worker = buildContainer()
 *   .apply((rc) => rc.setManifest(Worker, [scopeOpener(PerJob)]))
 *   .get(Worker);
 *
 * await using job = worker.openJob(7);
 * assertEquals(job.get(JobId), 7);
 * ```
 */
export function scopeOpener<Inputs extends readonly unknown[]>(
  kind: ScopeKind<Inputs>,
): DependencyForm<(...inputs: Inputs) => Scope> {
  const opens = checkKind("scopeOpener", kind);
  const recipe: Recipe = {
    kind: "scopeOpener",
    opens,
    bind(point): unknown {
      const { owner } = point as Build;
      const { length } = opens.inputs;
      function opener(...args: unknown[]): Scope {
        ensureReady(owner);
        // As a callback, such as the `open` of `withScope`, it may get further arguments.
        return new ScopeView(open(owner, opens, args.slice(0, length)));
      }
      // A server may go by a handler's `length` in choosing what to pass to it.
      return Object.defineProperty(opener, "length", { value: length });
    },
  };
  return withRole("dependency", recipe);
}
