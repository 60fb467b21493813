// Writes the program that measures one library on one workload.

/** Every class has a source text of its own, as in an application. */
function classSource({ name, deps, resource }) {
  const method = {
    disposable: "[Symbol.dispose]() { this.closed = true; }",
    async: "async open() { this.opened = true; }",
  };
  // Parameters are named after their keys, for the library that reads them.
  return `const ${name} = class {
    constructor(${deps}) { ${deps.map((dep) => `this.${dep} = ${dep};`).join(" ")} }
    ${method[resource] ?? ""}
  };`;
}

/** The statements that run once, and those of one operation, which set `result`. */
function steps(library, { action, services }) {
  const wire = library.wire(services);
  const get = (service) => library.get(library.key(service.name), service);
  const keys = `const keys = [${services.map(({ name }) => library.key(name))}];`;
  const getKey = (index) => library.get(`keys[${index}]`, services[0]);
  switch (action) {
    case "cycle":
      return [wire + keys, `result = ${getKey(`i & ${services.length - 1}`)};`];
    case "get":
      return [wire, `result = ${get(services.at(-1))};`];
    case "cold":
      return [
        `${keys} function create() { ${wire} return c; }`,
        `const c = create(); for (let k = 0; k < keys.length; k++) result = ${getKey("k")};`,
      ];
    case "fork":
      return [wire, library.fork && `result = ${library.fork("S0")}.get(${services.at(-1).name});`];
    default:
      return [wire, library[action]?.(services)];
  }
}

/** The program's source, or `undefined` if the library sits the workload out. */
export function programFor(library, workload) {
  const { services, action } = workload;
  const [setup, operation] = steps(library, workload);
  if (!operation || (library.onlyFor ?? action) !== action) return undefined;
  return `
${library.imports}
import { measure } from "../measure.mjs";
${services.map(classSource).join("\n")}
${library.keys?.(services) ?? ""}
${setup}
const inputs = [{}, {}];
const results = [null, null];
${operation.includes("await ") ? "async " : ""}function run(count) {
  for (let i = 0; i < count; i++) {
    const input = inputs[i & 1];
    let result;
    ${operation}
    results[i & 1] = result;
  }
}
await measure({
  action: "${action}",
  services: JSON.parse(${JSON.stringify(JSON.stringify(services))}),
  classes: [${services.map(({ name }) => name)}],
  run, inputs, results,
});
`;
}
