// Tests examples/orders_service on the built package: its types, its wiring and its own tests, and
// then its process, on PGlite and on a PostgreSQL server that must be installed.
import { join } from "node:path";
import process from "node:process";
import { root, run } from "../../tools/project.mjs";
import { folder } from "./service.mjs";

run("npm", ["run", "check"], { cwd: folder });
run("npm", ["test"], { cwd: folder });
const files = ["process", "load"].map((name) =>
  join(root, `tests/orders_service/${name}.test.mjs`)
);
run(process.execPath, ["--test", "--test-reporter=spec", "--test-concurrency=1", ...files]);
