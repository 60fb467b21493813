// Runs .github/publish.mjs with the real npm against a registry on loopback. JSR has no stand-in,
// so `deno` is a script that notes its calls.
import { assertEquals, assertStringIncludes } from "@std/assert";
import { delimiter, join } from "node:path";
import { repoPath, run, tempFolder } from "../support/process.ts";

const NAME = "@example/released";
const DRY_RUN = "deno publish --allow-dirty --dry-run";
const TO_JSR = "deno publish --allow-dirty";

const FAKE_DENO = `#!/bin/sh
echo "deno $*" >> calls
test "deno $*" != "$FAILING"
`;

/** Gives the outcome and `calls`, which lists what Deno and the registry were told, in order. */
async function publish(version, options = {}) {
  const { tag = `v${version}`, denoVersion = version, failing = "" } = options;
  const { onNpm = ["0.1.0"], readStatus = 200, writeStatus = 200 } = options;
  using project = tempFolder({
    "package.json": JSON.stringify({ name: NAME, version }),
    "deno.json": JSON.stringify({ name: NAME, version: denoVersion }),
    "bin/deno": FAKE_DENO,
    calls: "",
  });
  const path = (name) => join(project.path, name);
  Deno.chmodSync(path("bin/deno"), 0o755);

  await using registry = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, answer);
  async function answer(request) {
    if (request.method === "PUT") {
      const [entry] = Object.entries((await request.json())["dist-tags"]);
      Deno.writeTextFileSync(path("calls"), `npm ${entry.join(" ")}\n`, { append: true });
      return Response.json({}, { status: writeStatus });
    }
    const versions = Object.fromEntries(onNpm.map((version) => [version, { name: NAME, version }]));
    const known = { name: NAME, versions, "dist-tags": { latest: onNpm.at(-1) } };
    return Response.json(readStatus === 200 ? known : {}, { status: readStatus });
  }

  const address = `//127.0.0.1:${registry.addr.port}/`;
  Deno.writeTextFileSync(path("npmrc"), `${address}:_authToken=test\n`);
  const outcome = await run("node", [repoPath(".github/publish.mjs"), tag], {
    cwd: project.path,
    env: {
      PATH: path("bin") + delimiter + Deno.env.get("PATH"),
      FAILING: failing,
      // In both cases, so that no setting of the caller's leads npm to a real registry.
      ...inBothCases({
        npm_config_registry: `http:${address}`,
        npm_config_userconfig: path("npmrc"),
        npm_config_cache: path(".cache"),
        npm_config_noproxy: "127.0.0.1",
        npm_config_update_notifier: "false",
        npm_config_fetch_retries: "0",
      }),
    },
  });
  return { ...outcome, calls: Deno.readTextFileSync(path("calls")).split("\n").slice(0, -1) };
}

function inBothCases(variables) {
  const upper = Object.entries(variables).map(([name, value]) => [name.toUpperCase(), value]);
  return { ...variables, ...Object.fromEntries(upper) };
}

for (
  const [version, latest, distTag] of [
    ["0.10.0", "0.9.0", "latest"],
    ["0.2.0-rc.1", "0.1.0", "next"],
    ["0.2.0", "0.2.0-rc.1", "latest"],
    ["0.9.1", "0.10.0", "backport"],
  ]
) {
  Deno.test(`${version} after ${latest} goes to npm as ${distTag}, and then to JSR`, async () => {
    const { code, calls, stderr } = await publish(version, { onNpm: [latest] });
    assertEquals([code, calls], [0, [DRY_RUN, `npm ${distTag} ${version}`, TO_JSR]], stderr);
  });
}

Deno.test("a version that npm has, by hand or from a failed run, goes to JSR alone", async () => {
  const { code, calls } = await publish("0.1.0");
  assertEquals([code, calls], [0, [DRY_RUN, TO_JSR]]);
});

for (
  const [words, version, options] of [
    ["Publish it by hand once", "0.2.0", { readStatus: 404 }],
    ["npm did not say which versions", "0.2.0", { readStatus: 503 }],
    ["the tag is v0.3.0, but package.json has version 0.2.0", "0.2.0", { tag: "v0.3.0" }],
    ["deno.json has version 0.1.0", "0.2.0", { denoVersion: "0.1.0" }],
    ["give the tag", "0.2.0", { tag: "" }],
    ["npm would drop the part", "0.2.0+build-1", {}],
  ]
) {
  Deno.test(`nothing is published where the script says: ${words}`, async () => {
    const { code, calls, stderr } = await publish(version, options);
    assertEquals([code, calls], [1, []]);
    assertStringIncludes(stderr, words);
  });
}

Deno.test("npm gets nothing if JSR's dry run fails", async () => {
  const { code, calls } = await publish("0.2.0", { failing: DRY_RUN });
  assertEquals([code, calls], [1, [DRY_RUN]]);
});

Deno.test("JSR gets nothing if npm refuses", async () => {
  const { code, calls } = await publish("0.2.0", { writeStatus: 403 });
  assertEquals([code, calls], [1, [DRY_RUN, "npm latest 0.2.0"]]);
});

Deno.test("the job fails if JSR refuses", async () => {
  const { code, calls } = await publish("0.2.0", { failing: TO_JSR });
  assertEquals([code, calls], [1, [DRY_RUN, "npm latest 0.2.0", TO_JSR]]);
});
