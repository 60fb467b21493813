// What a message may say of the thing that a user's code threw. Its text may quote a secret.
import { peek } from "../keys/peek.ts";

/** A frame as V8 and Bun write it, and as Firefox and Safari do. */
const FRAME = /^ +at (?:.*? \((.+:\d+:\d+)\)|(?:async )?(.+:\d+:\d+))$/gm;
const BARE_FRAME = /^[^:@\n]*@(.+:\d+:\d+)$/gm;

/** The runtime's own code, and code that has no file. A `data:` address holds the whole source. */
const NO_FILE = /^(node:|ext:|data:|native|eval at )|<anonymous>/;
const PACKAGE = /[\\/]node_modules[\\/]|^https:\/\/jsr\.io\//;

function textOf(thrown: unknown, name: string): string {
  const value = peek(thrown, name);
  return typeof value === "string" ? value : "";
}

function framesOf(thrown: unknown): string[] {
  const stack = textOf(thrown, "stack");
  // A message may quote another error's trace, or hold anything else that looks like one.
  const heading = `: ${textOf(thrown, "message")}`;
  const start = stack.indexOf(heading);
  const trace = start < 0 ? stack : stack.slice(start + heading.length);
  const hasHeading = /^.*: /.test(stack);
  return [...trace.matchAll(FRAME), ...hasHeading ? [] : trace.matchAll(BARE_FRAME)]
    .map((match) => match[1] ?? match[2]!);
}

/** The first place in the stack trace that is in the user's own code, or else in a package. */
function placeOf(thrown: unknown): string | undefined {
  const places = framesOf(thrown).filter((place) => !NO_FILE.test(place));
  const place = places.find((place) => !PACKAGE.test(place)) ?? places[0];
  // The address of a module may carry a login or a token.
  return place?.replace(/(:\/\/)[^/]*@/, "$1").replace(/\?.*(?=:\d+:\d+$)/, "");
}

function sortOf(thrown: unknown): string {
  if (thrown === undefined || thrown === null) return String(thrown);
  if (typeof thrown !== "object") return `a ${typeof thrown}`;
  // An error's `name` can be set to any text, unlike its class's.
  const type = peek(thrown, "constructor");
  return typeof type === "function" && textOf(type, "name") || "an object";
}

/** Points to the cause, with its class and the place where it was made. This never throws. */
export function seeCause(thrown: unknown): string {
  const place = placeOf(thrown);
  return `See the error's cause: ${sortOf(thrown)}${place ? ` at ${place}` : ""}`;
}
