// Stands in for @std/assert where JSR cannot be reached: the functions in use, over node:assert.
import node from "node:assert/strict";
import { inspect } from "node:util";

type Class<T> = abstract new (...args: never[]) => T;

function fail(problem: string, note?: string): never {
  node.fail(note ? `${problem}: ${note}` : problem);
}

/** Keeps the difference that node:assert prints, which its own message argument would replace. */
function annotate(check: () => void, note?: string): void {
  try {
    check();
  } catch (error) {
    if (note) fail(note, (error as Error).message);
    throw error;
  }
}

export function assert(value: unknown, note?: string): asserts value {
  if (!value) fail(`Expected a truthy value, got ${inspect(value)}`, note);
}

export function assertFalse(value: unknown, note?: string): void {
  if (value) fail(`Expected a falsy value, got ${inspect(value)}`, note);
}

export function assertEquals<T>(actual: T, expected: T, note?: string): void {
  annotate(() => node.deepEqual(actual, expected), note);
}

export function assertNotEquals<T>(actual: T, expected: T, note?: string): void {
  annotate(() => node.notDeepEqual(actual, expected), note);
}

export function assertStrictEquals<T>(
  actual: unknown,
  expected: T,
  note?: string,
): asserts actual is T {
  annotate(() => node.equal(actual, expected), note);
}

export function assertNotStrictEquals<T>(actual: T, expected: T, note?: string): void {
  annotate(() => node.notEqual(actual, expected), note);
}

export function assertInstanceOf<T>(
  actual: unknown,
  expected: Class<T>,
  note?: string,
): asserts actual is T {
  if (actual instanceof expected) return;
  fail(`Expected an instance of ${expected.name}, got ${inspect(actual)}`, note);
}

export function assertStringIncludes(actual: string, expected: string, note?: string): void {
  if (!actual.includes(expected)) fail(`Expected "${actual}" to include "${expected}"`, note);
}

export function assertMatch(actual: string, expected: RegExp, note?: string): void {
  if (!expected.test(actual)) fail(`Expected "${actual}" to match ${expected}`, note);
}

export function assertLess<T>(actual: T, limit: T, note?: string): void {
  if (!(actual < limit)) fail(`Expected ${inspect(actual)} < ${inspect(limit)}`, note);
}

export function assertGreater<T>(actual: T, limit: T, note?: string): void {
  if (!(actual > limit)) fail(`Expected ${inspect(actual)} > ${inspect(limit)}`, note);
}

/** What may follow the function given to `assertThrows` and `assertRejects`. */
type Expectation = [classOrNote?: Class<Error> | string, includes?: string, note?: string];

function noteOf([classOrNote, , note]: Expectation): string | undefined {
  return typeof classOrNote === "string" ? classOrNote : note;
}

function matchError(error: unknown, [expected, includes, note]: Expectation): unknown {
  if (typeof expected !== "function") return error;
  assertInstanceOf(error, expected, note);
  if (includes) assertStringIncludes(error.message, includes, note);
  return error;
}

export function assertThrows(fn: () => unknown, note?: string): unknown;
export function assertThrows<E extends Error>(
  fn: () => unknown,
  expected: Class<E>,
  includes?: string,
  note?: string,
): E;
export function assertThrows(fn: () => unknown, ...expectation: Expectation): unknown {
  try {
    fn();
  } catch (error) {
    return matchError(error, expectation);
  }
  fail("Expected the function to throw", noteOf(expectation));
}

export function assertRejects(fn: () => PromiseLike<unknown>, note?: string): Promise<unknown>;
export function assertRejects<E extends Error>(
  fn: () => PromiseLike<unknown>,
  expected: Class<E>,
  includes?: string,
  note?: string,
): Promise<E>;
export async function assertRejects(
  fn: () => PromiseLike<unknown>,
  ...expectation: Expectation
): Promise<unknown> {
  // Called outside the `try`: throwing at once is not rejecting, and fails the test.
  const promise = fn();
  try {
    await promise;
  } catch (error) {
    return matchError(error, expectation);
  }
  fail("Expected the function to reject", noteOf(expectation));
}
