// Every fixture that gives a file goes through this: both forms must build the same object graph.
import { assert } from "@std/assert";
import { assertExit, denoJson, type project, USUAL_ARGS } from "./project.ts";

type Project = ReturnType<typeof project>;

/**
 * Writes the plain form beside the module that `args` have written, and runs both. A project with
 * a deno.json is also type-checked, unless `check` is off. Returns the report on the plain form.
 */
export async function assertSameGraph(
  folder: Project,
  args = USUAL_ARGS,
  { check = true } = {},
): Promise<string> {
  const module = args[args.indexOf("--out") + 1];
  const plain = module.replace(/[^/]*$/, "plain.ts");
  const plainArgs = [...args.map((arg) => arg === module ? plain : arg), "--plain"];
  const report = assertExit(await folder.rulewire(plainArgs), 0);

  // A copy of the module that also exports its classes, as only the module knows their names.
  const copy = module.replace(/[^/]*$/, ".keys.ts");
  const code = folder.read(module);
  const keys = [...code.matchAll(/(?:export const |setManifest\(|\ball\()([^:,)]+)/g)]
    .map(([, name]) => `[${JSON.stringify(name)}, ${name}]`);

  const isDeno = folder.has("deno.json") || folder.has("deno.jsonc");
  folder.write({
    [copy]: `${code}export const keys = new Map([${keys}]);`,
    "compare.json": denoJson({}, { nodeModulesDir: "manual", unstable: ["sloppy-imports"] }),
    "compare.js": `import { compareForms } from "${import.meta.resolve("./compare_forms.js")}";
      import manifests, { keys } from "./${copy}";
      import wire from "./${plain}";
      const [moduleText, plainText] = ["${module}", "${plain}"].map((x) => Deno.readTextFileSync(x));
      console.log(compareForms({ wire, plainText, manifests, keys, moduleText }));`,
  });
  if (isDeno && check) assertExit(await folder.typeCheck(module, plain), 0);
  const config = isDeno ? [] : ["--config", "compare.json"];
  const compared = assertExit(await folder.deno("run", "-A", ...config, "compare.js"), 0);
  assert(Number(compared) > 0, compared);
  return report;
}
