// Runs inside a test's project: builds every key with both forms, and compares what they built.
import { all, buildContainer, findWarnings, optional } from "../../../mod.ts";

/** Throws at the first difference, and else returns how many keys were compared. */
export function compareForms({ wire, plainText, manifests, keys, moduleText }) {
  const names = [...plainText.matchAll(/^ {2}readonly "?([^":]+)/gm)].map(([, name]) => name);
  const listed = [...moduleText.matchAll(/\ball\(([^)]+)\)/g)].map(([, name]) => name);
  const lists = new Map(
    listed.map((name) => [names.includes(`All${name}`) ? `All${name}` : name, name]),
  );

  // What is left for the user gets a stand-in, the same in both.
  const required = [...plainText.matchAll(/: Input<"(.*)">;/g)].map(([, name]) => name);
  const inputs = {};
  const container = buildContainer({ strict: false }).apply(manifests, (rc) => {
    for (const name of required) {
      const standIn = { standsFor: name };
      inputs[name] = () => lists.has(name) ? [standIn] : standIn;
      if (lists.has(name)) rc.addRule(keys.get(lists.get(name)), () => standIn);
      else rc.setRule(keys.get(name), () => standIn);
    }
  });

  const twice = findWarnings(container).find(({ code }) => /^(set|listed)-twice$/.test(code));
  if (twice) throw new Error(twice.message);

  const app = wire(inputs);
  const found = new Set(Object.keys(app).map((name) => lists.get(name) ?? name));
  const odd = [...found.symmetricDifference(keys)];
  if (odd.length > 0) throw new Error(`Only one form has ${odd.join(", ")}`);

  const twins = { ofPlain: new Map(), ofModule: new Map() };
  for (const name of names) {
    const dependency = lists.has(name) ? all(keys.get(lists.get(name))) : optional(keys.get(name));
    compare(app[name], container.get(dependency), name, twins);
  }
  return names.length;
}

/** The same classes and values, and an instance is shared in one exactly where it is in the other. */
function compare(plain, module, path, twins) {
  const differ = (how) => {
    throw new Error(`The forms differ at ${path}: ${how}`);
  };
  if (typeof plain === "function" && String(plain) === String(module)) return;
  if (typeof plain !== "object" || typeof module !== "object" || !plain || !module) {
    if (!Object.is(plain, module)) differ(`${plain} and ${module}`);
    return;
  }
  if (Object.getPrototypeOf(plain) !== Object.getPrototypeOf(module)) differ("their classes");
  // The container makes a new array for each consumer of a list.
  if (!Array.isArray(plain)) {
    if (twins.ofPlain.get(plain) === module) return;
    if (twins.ofPlain.has(plain) || twins.ofModule.has(module)) differ("only one shares it");
    twins.ofPlain.set(plain, module);
    twins.ofModule.set(module, plain);
  }
  if (String(Object.keys(plain)) !== String(Object.keys(module))) differ("their properties");
  for (const name of Object.keys(plain)) {
    compare(plain[name], module[name], `${path}.${name}`, twins);
  }
}
