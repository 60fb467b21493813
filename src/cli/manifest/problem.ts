import { displayPath } from "./paths.ts";

/** Something to tell the user about a place in the sources. */
export interface Problem {
  place: Place;
  what: string;
  cure: string;
  /** Of the problems that have one cause, such as a broken import, only the first is shown. */
  cause?: string;
}

/** A node, or a position that has none. */
export type Place = TS.Node | { file: TS.SourceFile; start: number };

/** Thrown for a type that no manifest can name. Whoever knows the parameter reports it. */
export class Inexpressible extends Error {
  readonly cure: string;
  /** Set if the type is not even known: the compiler could not find it, or has misread its text. */
  readonly unknown: "unresolved" | "misread" | undefined;

  constructor(reason: string, cure: string, unknown?: Inexpressible["unknown"]) {
    super(reason);
    this.cure = cure;
    this.unknown = unknown;
  }
}

/** Runs `work`, and returns an {@link Inexpressible} that it throws. */
export function attempt<T>(work: () => T): T | Inexpressible {
  try {
    return work();
  } catch (error) {
    if (error instanceof Inexpressible) return error;
    throw error;
  }
}

/** A place as `path:line`. */
export function locate(place: Place): string {
  const { file, start } = "kind" in place
    ? { file: place.getSourceFile(), start: place.getStart() }
    : place;
  return `${displayPath(file.fileName)}:${file.getLineAndCharacterOfPosition(start).line + 1}`;
}
