// Runs scenarios.ts against the built package on each runtime.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { copyFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { after, test } from "node:test";
import { transformSync } from "esbuild";
import { denoScript, root } from "../../tools/project.mjs";
import { currentNode, installed, WORKERD_DATE } from "./binaries.mjs";
import { bundle, openPage } from "./support.mjs";

const EXPECTED = {
  rules: [true, true, [0], ["no-rule", "no-rule", "no-rule", "no-rule"], true],
  scopes: [["a", "b"], "no-scope", "captive"],
  async: ["async-not-ready", 1, 1],
  disposal: ["async-not-ready", ["users", "pool"], "disposed"],
  hot: [500_500, 1000, "no-scope"],
  depth: ["end", "too-deep"],
};

// A project outside the checkout, with the package installed.
const cwd = mkdtempSync(join(tmpdir(), "rulewire-runtimes-"));
after(() => rmSync(cwd, { recursive: true }));

function run(program, ...args) {
  return execFileSync(program, args, { cwd, encoding: "utf8", stdio: "pipe", timeout: 120_000 });
}
const write = (name, text) => writeFileSync(join(cwd, name), text);
const check = (output) => assert.deepEqual(JSON.parse(output), EXPECTED);

write("package.json", `{ "type": "module" }`);
const [{ filename }] = JSON.parse(run("npm", "pack", "--json", root));
run("npm", "install", "--no-audit", "--no-fund", `./${filename}`);

const scenarios = join(cwd, "scenarios.ts");
copyFileSync(join(root, "tests/runtimes/scenarios.ts"), scenarios);
write("scenarios.js", transformSync(readFileSync(scenarios, "utf8"), { loader: "ts" }).code);
write("minified.js", await bundle(scenarios, { minify: true }));
for (const name of ["scenarios.ts", "scenarios.js", "minified.js"]) {
  write(
    `run_${name}`,
    `import { runScenarios } from "./${name}"; console.log(await runScenarios());`,
  );
}

const deno = [process.execPath, denoScript, "run", "--no-prompt"];
const COMMANDS = {
  [`Node ${process.versions.node}`]: [process.execPath, "run_scenarios.js"],
  "Node without code generation": [
    process.execPath,
    "--disallow-code-generation-from-strings",
    "run_scenarios.js",
  ],
  "Node, minified": [process.execPath, "run_minified.js"],
  "current Node": [currentNode(), "run_scenarios.js"],
  "current Node with type stripping": [currentNode(), "run_scenarios.ts"],
  "Bun": [installed("bun"), "run_scenarios.ts"],
  "Deno with no permissions": [...deno, "run_scenarios.ts"],
};
for (const [name, command] of Object.entries(COMMANDS)) test(name, () => check(run(...command)));

test("workerd", () => {
  write(
    "worker.js",
    `import { runScenarios } from "./minified.js";
    export default { async test() { console.log("RESULT", await runScenarios()); } };`,
  );
  write(
    "worker.capnp",
    `using Workerd = import "/workerd/workerd.capnp";
    const config :Workerd.Config = (services = [(name = "main", worker = (
      compatibilityDate = "${WORKERD_DATE}",
      modules = [
        (name = "worker.js", esModule = embed "worker.js"),
        (name = "minified.js", esModule = embed "minified.js"),
      ],
    ))]);`,
  );
  check(run(installed("workerd"), "test", "worker.capnp").match(/RESULT (.*)/)[1]);
});

test("Chromium, under a policy without unsafe-eval", async (t) => {
  const { page, complaints } = await openPage(t, {
    "index.html": `<script type="module" src="page.js"></script><button>eval</button>`,
    "page.js": `import { runScenarios } from "./minified.js";
      const worker = new Worker("worker.js", { type: "module" });
      const results = [await new Promise((done) => worker.onmessage = ({ data }) => done(data)), await runScenarios()];
      for (const textContent of results) document.body.append(Object.assign(document.createElement("pre"), { textContent }));
      document.querySelector("button").onclick = () => { try { new Function(""); } catch {} };`,
    "worker.js": `import { runScenarios } from "./minified.js";
      let violation;
      addEventListener("securitypolicyviolation", () => violation = '"violation"');
      const result = await runScenarios();
      setTimeout(() => postMessage(violation ?? result), 100);`,
    "minified.js": readFileSync(join(cwd, "minified.js")),
  }, { "content-security-policy": "default-src 'self'" });
  for (const index of [0, 1]) check(await page.locator("pre").nth(index).textContent());
  await page.waitForTimeout(100);
  assert.deepEqual(complaints, []);

  // An attempt would have been noticed, even a caught one.
  const noticed = page.waitForEvent("console", (message) => message.text() === "Violation: eval");
  await page.click("button");
  await noticed;
});
