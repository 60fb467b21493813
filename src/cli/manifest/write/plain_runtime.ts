// The part of the plain form that is the same in every file.

/** The names that the plain form declares or takes from the language, which no import may have. */
export const PLAIN_GLOBALS = [
  ...["Input", "Inputs", "Name", "Rule", "Rules", "Services", "Wired"],
  ...["AggregateError", "AsyncDisposable", "Disposable", "Error", "InstanceType", "Object"],
  ...["Partial", "Promise", "Record", "Symbol", "TypeError"],
];

/** What the code needs of the standard library, whatever the project's `lib` is. */
export const LIBRARIES = [
  `/// <reference lib="es2021.promise" />`,
  `/// <reference lib="esnext.disposable" />`,
];

/** The types that `Inputs` and the tables are written with. */
export const TYPES = `/** The services, which \`using\` and \`await using\` dispose. */
export interface Wired extends Services, AsyncDisposable, Disposable {}

/** Gives a key's value. Nothing fits the second member: it gets errors to name the key. */
export type Input<K extends Name> = ((app: Services) => Services[K]) | { "~never": never };

type Name = keyof Services;
type Rule = (app: Services) => unknown;
type Rules = { [K in Name]?: (app: Services) => Services[K] };`;

/** The default export. It reads the tables `required`, `constructors` and `bindings`. */
export function wireFunction(hasRequired: boolean): string {
  return `/** Wires one graph. Disposing it disposes what it constructed, and not what the inputs gave. */
export default function wire(inputs: Inputs${hasRequired ? "" : " = {}"}): Wired {
  const given: Partial<Record<Name, Rule>> = inputs as object;
  const app = Object.create(null);
  /** The keys that are being built, each with an arrow after it. */
  let trail = "";
  /** Each comes after what it takes, so going backwards puts consumers first. */
  const constructed: { name: Name; it: Partial<AsyncDisposable & Disposable> }[] = [];
  let state: "open" | "disposing" | "disposed" = "open";
  let disposal: Promise<void> | undefined;

  Object.keys(constructors).forEach((name) => define(name as Name, constructors, true));
  Object.keys(bindings).forEach((name) => define(name as Name, bindings, false));
  required.forEach((name) => define(name, given, false));
  for (const name of [...required, ...Object.keys(given) as Name[]]) {
    if (!(name in app)) throw new TypeError(\`Cannot supply \${name}: there is no such key.\`);
    if (given[name] === undefined && required.indexOf(name) < 0) continue;
    if (typeof given[name] !== "function") throw new TypeError(\`Supply \${name} as a function.\`);
  }

  function define(name: Name, rules: typeof given, constructs: boolean): void {
    const rule = given[name] ?? rules[name]!;
    const isOwn = constructs && rule === rules[name];
    let isBuilding = false;
    let isBuilt = false;
    let value: unknown;
    function get(): unknown {
      if (isBuilt && state !== "disposed") return value;
      if (state !== "open" || isBuilding) throw refusal(name);
      const outer = trail;
      trail += name + " → ";
      isBuilding = true;
      try {
        value = rule(app);
      } finally {
        trail = outer;
        isBuilding = false;
      }
      isBuilt = true;
      if (isOwn) constructed.push({ name, it: value as object });
      return value;
    }
    Object.defineProperty(app, name, { enumerable: true, get });
  }

  function refusal(name: Name): Error {
    return state === "open"
      ? new Error(\`Cannot build \${name}: it needs itself, \${trail}\${name}.\`)
      : new Error(\`Cannot get \${name}: the services are disposed.\`);
  }

  function takeConstructed(): typeof constructed {
    state = "disposing";
    return constructed.splice(0).reverse();
  }

  function finish(failures: [Name, unknown][]): void {
    state = "disposed";
    if (failures.length === 0) return;
    const names = failures.map(([name]) => name).join(", ");
    throw new AggregateError(failures.map(([, error]) => error), \`Cannot dispose \${names}.\`);
  }

  async function disposeAsync(): Promise<void> {
    const failures: [Name, unknown][] = [];
    for (const { name, it } of takeConstructed()) {
      try {
        await (it[Symbol.asyncDispose] ?? it[Symbol.dispose])?.call(it);
      } catch (error) {
        failures.push([name, error]);
      }
    }
    finish(failures);
  }

  function disposeSync(): void {
    if (state !== "open") return;
    for (const { name, it } of constructed) {
      if (it[Symbol.asyncDispose] && !it[Symbol.dispose]) {
        throw new Error(\`Cannot dispose \${name} synchronously. Write "await using".\`);
      }
    }
    const failures: [Name, unknown][] = [];
    for (const { name, it } of takeConstructed()) {
      try {
        it[Symbol.dispose]?.();
      } catch (error) {
        failures.push([name, error]);
      }
    }
    finish(failures);
  }

  app[Symbol.asyncDispose] = () => disposal ??= disposeAsync();
  app[Symbol.dispose] = disposeSync;
  return app;
}
`;
}
