// Stands in for @std/testing/mock where JSR cannot be reached: the functions in use.
import { assert, assertEquals, assertInstanceOf, assertStringIncludes } from "./assert.ts";

// deno-lint-ignore no-explicit-any -- the one type that every function is assignable to
type AnyFunction = (...args: any[]) => any;

interface Call {
  args: unknown[];
  self?: unknown;
  returned?: unknown;
  error?: unknown;
}

interface ExpectedCall extends Partial<Call> {
  error?: { Class?: new (...args: never[]) => Error; msgIncludes?: string };
}

type Spy<F = AnyFunction> = F & { calls: Call[] };
type MethodSpy<F = AnyFunction> = Spy<F> & Disposable & { restore(): void };

function record(fn: AnyFunction = () => {}): Spy {
  const calls: Call[] = [];
  function recorder(this: unknown, ...args: unknown[]): unknown {
    const call: Call = this ? { args, self: this } : { args };
    try {
      return call.returned = fn.apply(this, args);
    } catch (error) {
      throw call.error = error;
    } finally {
      calls.push(call);
    }
  }
  return Object.assign(recorder, { calls });
}

function replaceMethod(object: object, name: PropertyKey, fn?: AnyFunction): MethodSpy {
  const before = Object.getOwnPropertyDescriptor(object, name);
  function restore(): void {
    if (before) Object.defineProperty(object, name, before);
    else Reflect.deleteProperty(object, name);
  }
  const value = Object.assign(record(fn), { restore, [Symbol.dispose]: restore });
  Object.defineProperty(object, name, { value, configurable: true });
  return value;
}

export function spy<F extends AnyFunction = AnyFunction>(fn?: F): Spy<F>;
export function spy<T extends object, K extends keyof T>(object: T, name: K): MethodSpy<T[K]>;
export function spy(target?: object, name?: PropertyKey): Spy {
  if (name === undefined) return record(target as AnyFunction | undefined);
  const method = Reflect.get(target!, name);
  assert(typeof method === "function", `${String(name)} is not a method`);
  return replaceMethod(target!, name, method);
}

export function stub<T extends object, K extends keyof T>(
  object: T,
  name: K,
  fake?: T[K] & AnyFunction,
): MethodSpy<T[K]> {
  return replaceMethod(object, name, fake) as MethodSpy<T[K]>;
}

export function assertSpyCalls(spied: { calls: Call[] }, count: number): void {
  assertEquals(spied.calls.length, count, "Number of calls");
}

export function assertSpyCall(
  spied: { calls: Call[] },
  index: number,
  expected: ExpectedCall = {},
): void {
  const call = spied.calls[index];
  assert(call, `There is no call ${index}`);
  if (expected.args) assertEquals(call.args, expected.args, "Arguments");
  if ("self" in expected) assertEquals(call.self, expected.self, "Receiver");
  if ("returned" in expected) {
    assert(!("error" in call), "The call threw");
    assertEquals(call.returned, expected.returned, "Result");
  }
  if (expected.error) {
    assertInstanceOf(call.error, expected.error.Class ?? Error);
    assertStringIncludes(call.error.message, expected.error.msgIncludes ?? "");
  }
}
