// Publishes the project in the current folder to npm and JSR: `node .github/publish.mjs v1.2.3`.
//
// No registry takes a version back, and the two cannot be written at once. So all that can be
// checked is checked first, and a second run finishes what a failed one began.
import { spawnSync } from "node:child_process";
import process from "node:process";
import { readJson, run } from "../tools/project.mjs";

function refuse(reason) {
  console.error(`Nothing was published: ${reason}`);
  process.exit(1);
}

/** The versions that npm has, and which of them is tagged `latest`. */
function askNpm(name) {
  const { status, stdout, error } = spawnSync("npm", ["view", name, "--json"], {
    encoding: "utf8",
    stdio: ["ignore", "pipe", "inherit"],
  });
  if (error) throw error;
  // npm 12 puts the answer in a list.
  const [answer] = [JSON.parse(stdout || "{}")].flat();
  if (answer.error?.code === "E404") {
    refuse(`npm does not have ${name}. Publish it by hand once, as docs/releasing.md says`);
  }
  if (status !== 0 || !answer.versions) refuse(`npm did not say which versions of ${name} it has`);
  return { versions: [answer.versions].flat(), latest: answer["dist-tags"].latest };
}

function isPrerelease(version) {
  return version.includes("-");
}

/** Only the highest stable version may become `latest`, which is what `npm install` takes. */
function distTag(version, latest) {
  if (isPrerelease(version)) return "next";
  const isOlder = !isPrerelease(latest) &&
    version.localeCompare(latest, "en", { numeric: true }) < 0;
  return isOlder ? "backport" : "latest";
}

const [gitTag] = process.argv.slice(2);
if (!gitTag) refuse("give the tag, as in: node .github/publish.mjs v1.2.3");
for (const file of ["package.json", "deno.json"]) {
  const { version } = readJson(file);
  if (gitTag !== `v${version}`) refuse(`the tag is ${gitTag}, but ${file} has version ${version}`);
}

const { name, version } = readJson("package.json");
if (version.includes("+")) refuse(`npm would drop the part of ${version} from the "+" on`);
const { versions, latest } = askNpm(name);

// The workflow has changed package.json, which JSR does not get.
const toJsr = ["publish", "--allow-dirty"];
run("deno", [...toJsr, "--dry-run"]);
// npm goes first, so it needs no dry run: if its build or its sign-in fails, JSR is untouched.
if (versions.includes(version)) console.log(`npm has ${name}@${version} already`);
else run("npm", ["publish", "--access", "public", "--tag", distTag(version, latest)]);
// Deno skips a version that JSR has.
run("deno", toJsr);
