// Bundles a minimal use of the built package, prints its size, and fails if it is over the limit
// or holds code that it does not use. Run `npm run build` first.
import assert from "node:assert/strict";
import { join } from "node:path";
import { runInNewContext } from "node:vm";
import { gzipSync } from "node:zlib";
import { install, root } from "../project.mjs";

const GOAL = 8 * 1024;
/** The goal is not met: see docs/performance.md. This keeps the bundle from growing further. */
const LIMIT = 14.5 * 1024;

install(join(root, "tools/checks"));
const { build } = await import("esbuild");

const MINIMAL_USE = `
import { buildContainer, get, token } from "@rulewire/inject";

class SmtpMailer { constructor(host) { this.host = host; } }
class Clock {}
class Signup { constructor(mailer, clock) { this.mailer = mailer; this.clock = clock; } }

const Mailer = token("Mailer");
const SmtpHost = token("SmtpHost");

const app = (rc) => rc
  .setManifest(Signup, [Mailer, Clock])
  .setManifest(SmtpMailer, [SmtpHost])
  .setRule(Mailer, get(SmtpMailer))
  .setRule(SmtpHost, () => "localhost");

globalThis.signup = buildContainer().apply(app).get(Signup);
`;

const { outputFiles: [bundle], metafile } = await build({
  stdin: { contents: MINIMAL_USE, resolveDir: root },
  absWorkingDir: root,
  bundle: true,
  minify: true,
  target: "es2022",
  write: false,
  metafile: true,
});
const size = gzipSync(bundle.contents, { level: 9 }).length;
console.log(`A minimal use: ${bundle.contents.length} bytes minified, ${size} gzipped`);
if (size > GOAL) console.log(`That misses the goal of ${GOAL} by ${size - GOAL} bytes`);

const page = {};
runInNewContext(bundle.text, page);
assert.equal(page.signup.mailer.host, "localhost", "The bundle must work");

const [{ inputs }] = Object.values(metafile.outputs);
const unwanted = Object.keys(inputs)
  .filter((path) => inputs[path].bytesInOutput > 0 && /\/(inspect|cli|cjs)\//.test(path));
assert.deepEqual(unwanted, [], `The bundle should not hold ${unwanted.join(", ")}`);
assert.ok(size <= LIMIT, `The bundle is ${size - LIMIT} bytes over the limit of ${LIMIT}`);
