import { type Failure, toError } from "../errors/failure.ts";
import { nameOf } from "../keys/key.ts";
import type { Key } from "../keys/types.ts";
import type { Report } from "./types.ts";

/** The keys that are to blame, whichever request ran into them. */
function culpritsOf({ code, trail }: Failure): Key[] {
  const keys = trail.flatMap(({ key }) => key === undefined ? [] : [key]);
  if (code === "circular") return keys.slice(keys.lastIndexOf(keys.at(-1)!, -2) + 1);
  // The holder of a captive is named in its message, but two keys may share a name.
  const holder = trail.findLast((step) => "lifetime" in step && step.lifetime === "singleton");
  return [...code === "captive" && holder ? [holder.key!] : [], ...keys.slice(-1)];
}

/** Keeps the first failure of each cause. */
export function toReport(failures: Failure[], unchecked: Key[]): Report {
  const numbers = new Map<Key, number>();
  const causes = new Map<string, Failure>();
  for (const failure of failures) {
    const culprits = culpritsOf(failure).map((key) => {
      if (!numbers.has(key)) numbers.set(key, numbers.size);
      return numbers.get(key)!;
    });
    const cause = `${culprits.sort()} ${failure.problem}`;
    if (!causes.has(cause)) causes.set(cause, failure);
  }
  const problems = [...causes.values()].map((failure) => toError(failure));
  return { ok: !problems.length, problems, unchecked: [...new Set(unchecked)].map(nameOf) };
}
