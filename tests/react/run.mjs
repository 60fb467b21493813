// Tests examples/react: on a server, in jsdom, and in Chromium.
import { join } from "node:path";
import process from "node:process";
import { install, root, run } from "../../tools/project.mjs";

const folder = join(root, "tests/react");
const example = join(root, "examples/react");
install(folder);
install(example);
// For the bundler and the browser's driver.
install(join(root, "tests/runtimes"), { scripts: true });
const { bundleTest } = await import("./bundle.mjs");

const files = [
  await bundleTest("server.test.tsx"),
  await bundleTest("client.test.tsx"),
  join(folder, "browser.test.mjs"),
];
run(process.execPath, ["--test", "--test-reporter=spec", "--test-timeout=120000", ...files], {
  // The tests must use the example's own React.
  env: { ...process.env, NODE_PATH: join(example, "node_modules") },
});
