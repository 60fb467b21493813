// Installs the packed library beside Jest and Vitest, and runs both.
//
//   cases/    each *.spec.ts runs under both, and imports what it needs of them from "runner"
//   manual/   the files that docs/testing.md shows
import assert from "node:assert/strict";
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { install, root, run } from "../../tools/project.mjs";

const folder = join(root, "tests/runners");
const node = (...args) => run(process.execPath, args, { cwd: folder });
const npm = (...args) => run("npm", args, { cwd: folder, shell: process.platform === "win32" });

const manual = readFileSync(join(root, "docs/testing.md"), "utf8");
for (const name of readdirSync(join(folder, "manual"))) {
  const code = readFileSync(join(folder, "manual", name), "utf8");
  assert.ok(manual.includes(code), `docs/testing.md must show tests/runners/manual/${name}`);
}

install(folder);
const packed = mkdtempSync(join(tmpdir(), "rulewire-runners-"));
process.on("exit", () => rmSync(packed, { recursive: true }));
npm("pack", root, "--loglevel=error", "--pack-destination", packed);
const tarball = join(packed, readdirSync(packed)[0]);
npm("install", "--no-save", "--ignore-scripts", "--no-audit", "--no-fund", tarball);

node("node_modules/jest/bin/jest.js", "--runInBand", "--verbose");
node("node_modules/vitest/vitest.mjs", "run", "--reporter=verbose");
