// What is measured, as data. Each library turns it into its own idiom in libraries.mjs.

/** @typedef {{ name: string, deps: string[], lifetime: string, shape?: string }} Service */

function range(count, make) {
  return Array.from({ length: count }, (_, index) => make(index));
}

function service(name, lifetime, deps = []) {
  return { name, lifetime, deps };
}

/** Each class takes 0 to 4 earlier ones, spread over the whole list. */
export function application(count) {
  return range(count, (i) => {
    const deps = new Set(
      range(i && i % 5, (k) => `S${(i * 7919 + k * 104_729 + 13) % 100_003 % i}`),
    );
    return service(`S${i}`, "singleton", [...deps]);
  });
}

const tree = range(
  21,
  (i) => service(`T${i}`, "transient", range(i < 5 ? 4 : 0, (k) => `T${4 * i + k + 1}`)),
)
  .reverse();

const request = [
  ...range(5, (i) => service(`Shared${i}`, "singleton")),
  ...range(5, (i) => service(`Scoped${i}`, "scoped", ["input"])),
  service("Handler", "scoped", [
    ...range(5, (i) => `Scoped${i}`),
    ...range(5, (i) => `Shared${i}`),
  ]),
];

/** The request, with some of its services in one of the shapes of shapes.mjs. */
function requestWith(shapes) {
  return request.map((one) => ({ ...one, shape: shapes[one.name] }));
}

const EVERYDAY = ["lambda", "lazy", "init", "transform", "wrapper", "unmatched", "disposable"];

/**
 * A service comes after its dependencies. Each `table` is printed apart. `libraries` is the pattern
 * that holds unless `--library` is given.
 */
export const WORKLOADS = {
  singleton: { table: "basics", action: "cycle", services: application(64) },
  transients: { table: "basics", action: "get", services: tree },
  request: { table: "basics", action: "request", services: request },
  ...Object.fromEntries(EVERYDAY.map((shape) => [
    `request-${shape}`,
    { table: "shapes", action: "request", services: requestWith({ Scoped0: shape }) },
  ])),
  "async-request": {
    table: "shapes",
    action: "asyncRequest",
    services: requestWith({ Scoped0: "disposable", Scoped1: "async" }),
  },
  "cold-200": { table: "setting up", action: "cold", services: application(200) },
  "cold-20000": {
    table: "setting up",
    action: "cold",
    services: application(20_000),
    // The others would add minutes to a run, and come nowhere near the fastest.
    libraries: "rulewire|inferdi|ditox",
  },
  "fork-2000": { table: "setting up", action: "fork", services: application(2000) },
  // Deno users import the source, whose loading is the work of Deno's cache.
  "new-process": { table: "setting up", action: "start", services: application(200), only: "node" },
};
