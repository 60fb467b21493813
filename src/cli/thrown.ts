// Describes what a user's code threw, without a stack trace.
import { inspect, stripVTControlCharacters, types } from "node:util";

const OUR_FOLDER = new URL(".", import.meta.url).href;

/** Errors may cause each other in a ring, and nobody reads further than this. */
const MAX_NESTING = 4;

/** What was thrown, as JSON data. */
export interface Thrown {
  /** The error's name, or `null` if it is not an error. */
  name: string | null;
  message: string;
  /** The file, line and column, if the stack trace has them. */
  at: string | null;
  cause?: Thrown;
  /** The members of an `AggregateError`, whose own message is often empty. */
  errors?: Thrown[];
}

/** `instanceof` misses an error from a `vm` context, and the other test misses a `DOMException`. */
function isError(thrown: unknown): thrown is Error {
  return thrown instanceof Error || types.isNativeError(thrown);
}

/**
 * The first place in a stack trace that is in the user's own code, or else in a package. The
 * runtime's and the command's are left out.
 */
function placeOf({ stack, message }: Error): string | undefined {
  const frame = /^\s+at (?:.*? \(|async )?((?:file:|\/|\w:\\).*:\d+:\d+)\)?$/gm;
  // A message may quote another error's trace.
  const frames = String(stack).replace(message, "");
  const places = [...frames.matchAll(frame)].map((match) => match[1]!)
    .filter((place) => !place.startsWith(OUR_FOLDER));
  return places.find((place) => !/[\\/]node_modules[\\/]/.test(place)) ?? places[0];
}

function read(thrown: unknown, nesting: number): Thrown {
  if (!isError(thrown)) return { name: null, message: inspect(thrown), at: null };
  const data: Thrown = {
    name: String(thrown.name),
    // Deno colours its own messages about modules.
    message: stripVTControlCharacters(String(thrown.message)).trimEnd(),
    at: placeOf(thrown) ?? null,
  };
  if (nesting === MAX_NESTING) return data;
  if (thrown.cause !== undefined) data.cause = toThrown(thrown.cause, nesting + 1);
  if (thrown instanceof AggregateError && Array.isArray(thrown.errors)) {
    data.errors = thrown.errors.map((error) => toThrown(error, nesting + 1));
  }
  return data;
}

/** What was thrown and where, with the errors behind it. */
export function toThrown(thrown: unknown, nesting = 0): Thrown {
  try {
    return read(thrown, nesting);
  } catch {
    // A proxy or a getter may throw in its turn.
    return { name: null, message: "a value that cannot be read", at: null };
  }
}

function toText({ name, message, at, cause, errors = [] }: Thrown, lead: string): string {
  const lines = [
    lead + [name, message].filter(Boolean).join(": "),
    // Deno's own messages about modules end with the place.
    ...at && !message.endsWith(at) ? [`at ${at}`] : [],
    ...errors.map((error) => toText(error, "")),
    ...cause ? [toText(cause, "Caused by ")] : [],
  ];
  return lines.join("\n").replace(/^(?=.)/gm, "  ");
}

/** {@link toThrown} as indented text, whose first line starts with `lead`. */
export function describeThrown(thrown: unknown, lead = ""): string {
  return toText(toThrown(thrown), lead);
}
