// What the tests of withScope share.
import { defineScope, withScope } from "../../mod.ts";
import { tick, wireWith } from "./container.ts";

export const PerCall = defineScope("call");

/**
 * A wrapper whose scopes each hold a resource. `log` gets "closed" once one has been disposed, which
 * takes a turn of the event loop. `close` runs just before that.
 */
export function setUp(options = {}, close = () => {}) {
  const log = [];
  async function dispose() {
    await tick();
    close();
    log.push("closed");
  }
  const container = wireWith(
    { currentScope: () => options.storage?.getStore() },
    (rc) => rc.setRule("resource", () => ({}), { lifetime: PerCall, dispose }),
  );
  function open() {
    const scope = container.createScope(PerCall);
    scope.get("resource");
    return scope;
  }
  return { container, log, open, inScope: withScope(open, options) };
}

/** Long enough for a disposal that has begun, or begins in the next turn, to end. */
export async function settle() {
  for (let turn = 0; turn < 3; turn++) await tick();
}
