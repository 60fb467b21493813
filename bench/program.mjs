// Writes the program that measures one library on one workload.
import { SHAPES } from "./shapes.mjs";

/** Every class has a source text of its own, as in an application. */
function classSource({ name, deps, shape }) {
  const { extra = [], method = "", beside = "" } = SHAPES[shape] ?? {};
  // Parameters are named after their keys, for the library that reads them.
  const parameters = [...deps, ...extra];
  return `${beside} const ${name} = class {
    constructor(${parameters}) { ${parameters.map((dep) => `this.${dep} = ${dep};`).join(" ")} }
    ${method}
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
    case "start":
      return [keys, `${wire} for (let k = 0; k < keys.length; k++) result = ${getKey("k")};`];
    case "fork":
      return [wire, library.fork && `result = ${library.fork("S0")}.get(${services.at(-1).name});`];
    default: {
      const use = services.map(({ name, shape }) => SHAPES[shape]?.use?.(name) ?? "").join("");
      return [wire, library[action]?.(services, use)];
    }
  }
}

/** What verify.mjs needs to know of the program, as the fields of an object. */
function description({ action, services }) {
  return `action: "${action}",
  services: JSON.parse(${JSON.stringify(JSON.stringify(services))}),
  classes: [${services.map(({ name }) => name)}],`;
}

/** Times the operation once, with the import. Nothing else is loaded until the clock has stopped. */
function timedOnce(library, workload, setup, operation) {
  return `
const start = performance.now();
${library.imports}
${setup}
let result;
${operation}
const time = performance.now() - start;
const { verify } = await import("../verify.mjs");
verify({ ${description(workload)} inputs: [], results: [result] });
console.log(time * 1e6);
`;
}

function timedRepeatedly(library, workload, setup, operation) {
  return `
import { measure } from "../measure.mjs";
${library.imports}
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
await measure({ ${description(workload)} run, inputs, results });
`;
}

/** The program's source, or `undefined` if the library sits the workload out. */
export function programFor(library, workload) {
  const { services, action } = workload;
  const lacksShape = services.some(({ shape }) => shape && !library.shapes?.includes(shape));
  if (action === "request" && lacksShape) return undefined;
  const [setup, operation] = steps(library, workload);
  if (!operation || (library.onlyFor ?? action) !== action) return undefined;
  const timed = action === "start" ? timedOnce : timedRepeatedly;
  return services.map(classSource).join("\n") +
    timed(library, workload, `${library.keys?.(services) ?? ""}\n${setup}`, operation);
}
