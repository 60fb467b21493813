// Looks at users' values. They may be proxies that throw on a property that they do not know.

/** The property, or `undefined` if the value has none or refuses to say. */
export function peek(value: unknown, name: PropertyKey): unknown {
  if (typeof value === "object" ? value === null : typeof value !== "function") return undefined;
  try {
    // `Reflect.get` has no inline cache to fill, which for a new class costs more than it saves.
    return Reflect.get(value as object, name);
  } catch {
    return undefined;
  }
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof peek(value, "then") === "function";
}

export function isPromise(value: unknown): value is Promise<unknown> {
  if (typeof value !== "object") return false;
  try {
    return value instanceof Promise;
  } catch {
    return false;
  }
}
