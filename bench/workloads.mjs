// What is measured, as data. Each library turns it into its own idiom in libraries.mjs.

/** @typedef {{ name: string, deps: string[], lifetime: string, resource?: string }} Service */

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

const RESOURCES = { Scoped0: "disposable", Scoped1: "async" };

/** A service comes after its dependencies. `target` is the most that our ratio should be. */
export const WORKLOADS = {
  singleton: { action: "cycle", services: application(64), target: 1.15 },
  transients: { action: "get", services: tree, target: 0.33, targetWithoutJit: 1.6 },
  request: { action: "request", services: request, target: 0.1, targetWithoutJit: 0.2 },
  "cold-200": { action: "cold", services: application(200), target: 1.5 },
  "cold-20000": { action: "cold", services: application(20_000), target: 1 },
  "async-request": {
    action: "asyncRequest",
    services: request.map((one) => ({ ...one, resource: RESOURCES[one.name] })),
  },
  "fork-2000": { action: "fork", services: application(2000) },
};
