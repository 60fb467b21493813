// The small program by which size is measured, for the size limit and for the benchmark.
import assert from "node:assert/strict";
import { join } from "node:path";
import { runInNewContext } from "node:vm";
import { gzipSync } from "node:zlib";
import { install, root } from "../project.mjs";

install(join(root, "tools/checks"));
const { build } = await import("esbuild");

export const CLASSES = `
class SmtpMailer { constructor(host) { this.host = host; } }
class Clock {}
class Signup { constructor(mailer, clock) { this.mailer = mailer; this.clock = clock; } }
`;

export const MINIMAL_USE = `
import { buildContainer, get, token } from "@rulewire/inject";
${CLASSES}
const Mailer = token("Mailer");
const SmtpHost = token("SmtpHost");

const app = (rc) => rc
  .setManifest(Signup, [Mailer, Clock])
  .setManifest(SmtpMailer, [SmtpHost])
  .setRule(Mailer, get(SmtpMailer))
  .setRule(SmtpHost, () => "localhost");

globalThis.signup = buildContainer().apply(app).get(Signup);
`;

/** Bundles a program for a browser, and checks that it builds a `Signup`. `size` is gzipped. */
export async function bundleMinimalUse(contents, resolveDir) {
  const { outputFiles: [map, bundle] } = await build({
    stdin: { contents, resolveDir },
    absWorkingDir: root,
    outfile: "bundle.js",
    bundle: true,
    minify: true,
    target: "es2022",
    write: false,
    sourcemap: "external",
  });
  const page = {};
  runInNewContext(bundle.text, page);
  assert.equal(page.signup.mailer.host, "localhost", "The bundle must work");
  assert.ok(page.signup.clock, "The bundle must work");
  return { bundle, map, size: gzipSync(bundle.contents, { level: 9 }).length };
}
