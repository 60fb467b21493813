import {
  buildContainer,
  type Container,
  getGraph,
  InjectError,
  type Module,
} from "../../../mod.ts";
import { PROJECT_COMMAND } from "../runtime.ts";
import { UsageError } from "../usage_error.ts";
import { loadExports } from "./load.ts";

const WANTED = "a container, a module or a list of modules";

function hasMethods(value: unknown, ...names: string[]): boolean {
  return names.every((name) => typeof (value as Record<string, unknown>)?.[name] === "function");
}

function isClass(value: unknown): boolean {
  // Only a class's `prototype` is read-only.
  return typeof value === "function" &&
    Object.getOwnPropertyDescriptor(value, "prototype")?.writable === false;
}

function isContainer(value: unknown): value is Container {
  return hasMethods(value, "get", "apply", "createChild");
}

function isModule(value: unknown): value is Module {
  return typeof value === "function" ? !isClass(value) : hasMethods(value, "configure");
}

function isWiring(value: unknown): value is Container | Module | Module[] {
  if (!Array.isArray(value)) return isContainer(value) || isModule(value);
  return value.length > 0 && [...value].every(isModule);
}

/** Names the kind of a value, and never the value, which may be a secret. */
function kindOf(value: unknown): string {
  if (value === undefined || value === null) return String(value);
  if (Array.isArray(value)) {
    const index = value.findIndex((entry) => !isModule(entry));
    return index < 0 ? "an empty list" : `a list whose entry ${index + 1} is not a module`;
  }
  if (isClass(value)) return "a class";
  if (hasMethods(value, "then")) return "a promise";
  return typeof value === "object" ? "an object of another kind" : `a ${typeof value}`;
}

function refuseExport(file: string, name: string, exports: Record<string, unknown>): never {
  const problem = Object.hasOwn(exports, name)
    ? `The export "${name}" of ${file} is ${kindOf(exports[name])}, not ${WANTED}.`
    : `${file} has no export "${name}".`;
  const others = Object.keys(exports).filter((other) => isWiring(exports[other]));
  const cure = others.length > 0
    ? `Choose one with --export: ${others.join(", ")}.`
    : `Export ${WANTED}, by default or under the name given with --export.`;
  throw new UsageError(`${problem}\n${cure}`);
}

function countKeys(file: string, container: Container): number {
  try {
    return getGraph(container).nodes.length;
  } catch (error) {
    if (!(error instanceof InjectError && error.code === "invalid-rule")) throw error;
    throw new UsageError(
      `The container in ${file} was not made by this command's version of @rulewire/inject, so ` +
        "two copies are loaded.\n" +
        `Run your project's own copy with ${PROJECT_COMMAND}, and keep the library out of any ` +
        "bundle that you give it.",
    );
  }
}

/**
 * The container that a file exports, or a new one with the modules that it exports.
 * Throws an `InjectError` if the library refuses a registration.
 */
export async function loadContainer(file: string, name = "default"): Promise<Container> {
  const exports = await loadExports(file);
  const wiring = Object.hasOwn(exports, name) ? exports[name] : undefined;
  if (!isWiring(wiring)) refuseExport(file, name, exports);

  const container = isContainer(wiring) ? wiring : buildContainer().apply(...[wiring].flat());
  // Any function looks like a module. One that is not would otherwise be reported as clean.
  if (countKeys(file, container) > 0) return container;
  throw new UsageError(
    `The export "${name}" of ${file} registers no key.\n` +
      "If it is a function that makes a container or a module, export its result instead.",
  );
}
