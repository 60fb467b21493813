// From the names on the command line to the nodes that they mean.
import type { Graph } from "../../../mod.ts";
import { UsageError } from "../usage_error.ts";

function refuseName(what: string, name: string, known: string[], listing: string): never {
  const similar = [...new Set(known)].filter((it) => it.toLowerCase().includes(name.toLowerCase()));
  const cure = similar.length > 0
    ? `Did you mean ${similar.slice(0, 3).map((it) => `"${it}"`).join(" or ")}?`
    : listing;
  throw new UsageError(`No ${what} is called "${name}". ${cure}`);
}

/** Every node of this name. The entries of a list share one, and so may different keys. */
export function findKeys(
  { nodes }: Graph,
  name: string,
  option: string,
  listing = `Leave out ${option} to see every name.`,
): number[] {
  const found = nodes.filter((node) => node.name === name);
  if (found.length > 0) return found.map(({ id }) => id);
  const known = nodes.map((node) => node.name);
  refuseName("key", name, known, listing);
}

/** Like {@link findKeys}, without the rule that a scope's input falls back on. */
export function findStarts(graph: Graph, name: string, option: string): number[] {
  const fallbacks = graph.edges.filter(({ via }) => via[0] === "fallback").map(({ to }) => to);
  return findKeys(graph, name, option).filter((id) => !fallbacks.includes(id));
}

export function findRoot(graph: Graph, name: string): number {
  const found = findStarts(graph, name, "--root");
  if (found.length === 1) return found[0]!;
  throw new UsageError(
    `${found.length} keys are called "${name}". ` +
      "Rename one, or give --root a key that depends on the one you mean.",
  );
}

/** The keys that the module of this name declared. */
export function findMembers({ nodes }: Graph, name: string): number[] {
  const found = nodes.filter(({ module }) => module === name);
  if (found.length > 0) return found.map(({ id }) => id);
  const known = nodes.flatMap(({ module }) => module ?? []);
  refuseName("module", name, known, "Use --by-module in place of --module to see every name.");
}
