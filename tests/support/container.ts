// What the library's tests share. RULEWIRE_JIT=true or false runs all of them with that option.
import { assertEquals, assertRejects, assertThrows } from "@std/assert";
import { buildContainer, InjectError } from "../../mod.ts";

const jit = { true: true, false: false }[Deno.env.get("RULEWIRE_JIT") ?? ""];

export function wireWith(options, ...modules) {
  return buildContainer({ jit, ...options }).apply(...modules);
}

/** A container with these modules applied. */
export function wire(...modules) {
  return wireWith({}, ...modules);
}

function checked(error, code, path) {
  assertEquals(error.code, code, error.message);
  if (path) assertEquals(error.path, path);
  return error;
}

/** Asserts an `InjectError` with this code, and with this path if one is given. */
export function assertFails(action, code, path?) {
  return checked(assertThrows(action, InjectError), code, path);
}

export async function assertFailsAsync(action, code, path?) {
  return checked(await assertRejects(action, InjectError), code, path);
}

export const TRANSIENT = { lifetime: "transient" };

/** A class with this name, which keeps its arguments in `args` and counts its instances. */
export function named(name) {
  const type = class {
    static made = 0;
    args;
    constructor(...args) {
      this.args = args;
      type.made++;
    }
  };
  return Object.defineProperty(type, "name", { value: name });
}

/** Like `named`, and each instance adds the name to `log` when it is disposed. */
export function closing(name, log) {
  const type = named(name);
  type.prototype[Symbol.dispose] = () => void log.push(name);
  return type;
}

/** Lets everything run that does not wait for a timer. */
export function tick() {
  return new Promise((resolve) => setTimeout(resolve));
}

export function fail(error = new Error("failed")) {
  throw error;
}
