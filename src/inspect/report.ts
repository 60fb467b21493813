import { type Failure, toError } from "../errors/failure.ts";
import type { InjectError } from "../errors/inject_error.ts";
import { nameOf } from "../keys/key.ts";
import type { Key } from "../keys/types.ts";
import { withFittingCure } from "../plan/cures.ts";
import type { Report } from "./types.ts";

/** The keys that are to blame, whichever request ran into them. */
function culpritsOf({ code, trail }: Failure): Key[] {
  const keys = trail.flatMap(({ key }) => key === undefined ? [] : [key]);
  if (code === "circular") return keys.slice(keys.lastIndexOf(keys.at(-1)!, -2) + 1);
  // The holder of a captive is named in its message, but two keys may share a name.
  const holder = trail.findLast((step) => step.lifetime === "singleton");
  return [...code === "captive" && holder ? [holder.key!] : [], ...keys.slice(-1)];
}

/**
 * Keeps the first failure of each cause.
 *
 * @param atDisposal The failures that came from disposing, and not from building.
 */
export function toReport(
  failures: Failure[],
  unchecked: Key[],
  atDisposal: Failure[] = [],
): Report {
  const numbers = new Map<Key, number>();
  const causes = new Map<string, InjectError>();
  function add(failure: Failure, action: string): void {
    const culprits = culpritsOf(failure).map((key) => {
      if (!numbers.has(key)) numbers.set(key, numbers.size);
      return numbers.get(key)!;
    });
    const cause = `${culprits.sort()} ${failure.problem}`;
    if (!causes.has(cause)) causes.set(cause, toError(failure, action));
  }
  for (const failure of failures) add(withFittingCure(failure), "build");
  for (const failure of atDisposal) add(failure, "dispose");
  const problems = [...causes.values()];
  return { ok: !problems.length, problems, unchecked: [...new Set(unchecked)].map(nameOf) };
}
