import { isObject } from "../keys/key.ts";
import { sharedState } from "../keys/shared_symbol.ts";
import { badArgument, checkFunction } from "../rules/checks.ts";
import { ownerBehind } from "./scope.ts";
import type { Container, Scope } from "./types.ts";

/** A node is attached for all who ask, whichever copy of the library they have. */
const attached = /* @__PURE__ */ sharedState(
  "attached",
  () => new WeakMap<object, Container | Scope>(),
);

const DOCUMENT_FRAGMENT = 11;

/** A link has a `host` too, so only a fragment's leads out of a shadow root. */
function domParent(node: { parentNode?: object; nodeType?: number; host?: object }): unknown {
  return node.parentNode ?? (node.nodeType === DOCUMENT_FRAGMENT ? node.host : undefined);
}

/**
 * Makes the container, or a scope, the closest one for a node and all below it. The node is held
 * weakly, and attaching again replaces the earlier one. See {@linkcode closestContainer}.
 */
export function attachContainer(node: object, container: Container | Scope): void {
  if (!isObject(node)) throw badArgument("attachContainer", "the node", node, "an object");
  if (!ownerBehind(container)) {
    throw badArgument("attachContainer", "the container", container, "a container or a scope");
  }
  attached().set(node, container);
}

/**
 * Finds the container or scope that is attached to the node or to its nearest ancestor.
 *
 * @param parentOf Goes one step up the tree. The default climbs the DOM, across shadow roots.
 *
 * @example
 * ```ts
 * import { attachContainer, buildContainer, closestContainer } from "@rulewire/inject";
 * import { assertStrictEquals } from "@std/assert";
 *
 * interface Widget {
 *   parent?: Widget;
 * }
 * const page: Widget = {};
 * const button: Widget = { parent: page };
 * const container = buildContainer();
 * attachContainer(page, container);
 * assertStrictEquals(closestContainer(button, (widget) => widget.parent), container);
 * ```
 */
export function closestContainer<Node extends object>(
  node: Node,
  parentOf?: (node: Node) => Node | null | undefined,
): Container | Scope | undefined {
  if (!isObject(node)) throw badArgument("closestContainer", "the node", node, "an object");
  const up = parentOf ? checkFunction("closestContainer", "parentOf", parentOf) : domParent;
  for (let at: unknown = node; isObject(at); at = up(at)) {
    const found = attached().get(at);
    if (found) return found;
  }
}
