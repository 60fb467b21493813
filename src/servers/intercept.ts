type Method = (...args: unknown[]) => unknown;

/** Replaces a method on this one object, if it has it. `around` gets the original, bound. */
export function intercept(
  object: object,
  name: string,
  around: (original: Method, args: unknown[]) => unknown,
): void {
  const original: unknown = Reflect.get(object, name);
  if (typeof original !== "function") return;
  const bound = original.bind(object);
  Reflect.set(object, name, (...args: unknown[]) => around(bound, args));
}
