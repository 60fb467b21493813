// Follows docs/tutorial.md as a reader would, in an empty folder, once on Node and once on Deno.
//
//   ts, jsonc   writes the file that its first line names
//   diff        changes the file that its first line names. A line `@@` separates the hunks
//   sh          commands that must succeed
//   console     one command and all that it prints. With the flag `fails`, it must fail.
//               If it shows `^C`, the next block runs beside it, and then it is interrupted
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { connect, createServer } from "node:net";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import process from "node:process";
import { setTimeout as sleep } from "node:timers/promises";
import { adapterOf, denoFolder, install, readJson, root } from "../project.mjs";
import { blocksOf, read } from "./markdown.mjs";

const CLONE = "/path/to/clone";
const PORT = "3000";
const COMMAND_LIMIT_MS = 300_000;

const scratch = mkdtempSync(join(tmpdir(), "rulewire-tutorial-"));
const running = new Set();
process.on("exit", () => {
  for (const child of running) child.kill("SIGKILL");
  rmSync(scratch, { recursive: true });
});

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

/** A copy of the source in which an adapter stands in for @std/cli, so that JSR is not needed. */
function cloneForDeno() {
  const clone = join(scratch, "clone");
  const adapter = adapterOf("@std/cli/parse-args");
  for (const path of ["mod.ts", "src", adapter]) {
    cpSync(join(root, path), join(clone, path), { recursive: true });
  }
  const { name, version, exports } = readJson(root, "deno.json");
  const imports = { "@std/cli/parse-args": `./${adapter}` };
  writeFileSync(join(clone, "deno.json"), JSON.stringify({ name, version, exports, imports }));
  return clone;
}

/** Starts a command. `output` grows as it prints, and `exited` gives its exit code. */
function launch(command, cwd) {
  const PATH = join(denoFolder, "node_modules/deno") + delimiter + process.env.PATH;
  const child = spawn("sh", ["-c", `exec ${command} 2>&1`], {
    cwd,
    env: { ...process.env, PATH, NO_COLOR: "1", npm_config_update_notifier: "false" },
    stdio: ["ignore", "pipe", "inherit"],
    timeout: COMMAND_LIMIT_MS,
    killSignal: "SIGKILL",
  });
  running.add(child);
  const exited = once(child, "close").then(([code]) => code).finally(() => running.delete(child));
  const job = { command, child, exited, output: "" };
  child.stdout.setEncoding("utf8").on("data", (text) => job.output += text);
  return job;
}

async function waitForOutput(job, expected) {
  while (running.has(job.child) && job.output !== expected && expected.startsWith(job.output)) {
    await sleep(20);
  }
  assert.equal(job.output, expected, `${job.command} printed:\n${job.output}`);
}

async function expectExit(job, { fails = false, output } = {}) {
  const code = await job.exited;
  assert.ok(fails ? code > 0 : code === 0, `${job.command} ended with ${code}:\n${job.output}`);
  if (output !== undefined) await waitForOutput(job, output);
}

/** Leaves a keep-alive connection in the middle of a request, which must not delay a shutdown. */
async function holdConnection(port) {
  const socket = connect(port, "127.0.0.1").on("error", () => {}).unref();
  await once(socket, "connect");
  socket.write("POST /bob HTTP/1.1\r\nConnection: keep-alive\r\n");
}

function applyDiff(text, diff) {
  for (const hunk of diff.split("@@\n")) {
    const lines = hunk.split("\n").slice(0, -1);
    const without = (sign) =>
      lines.filter((line) => line[0] !== sign).map((line) => `${line.slice(1)}\n`).join("");
    const parts = text.split(without("+"));
    assert.equal(parts.length, 2, `This hunk must fit in one place:\n${hunk}`);
    text = parts.join(without("-"));
  }
  return text;
}

function writeFile({ language, code }, folder) {
  const [, name] = /^ ?\/\/ (\S+)\n/.exec(code) ?? assert.fail(`No file is named in:\n${code}`);
  const path = join(folder, name);
  writeFileSync(path, language === "diff" ? applyDiff(readFileSync(path, "utf8"), code) : code);
}

/** @param translate Gives the runtime's own form of a command that is written for Node. */
async function follow(runtime, text, translate) {
  const folder = join(scratch, runtime);
  mkdirSync(folder);
  const start = (command) => launch(translate(command), folder);
  async function runScript({ code }) {
    for (const command of code.trimEnd().split("\n")) await expectExit(start(command));
  }

  const port = await freePort();
  const blocks = blocksOf(text.replaceAll(PORT, port));
  for (let block; (block = blocks.shift());) {
    if (block.language === "sh") await runScript(block);
    else if (block.language !== "console") writeFile(block, folder);
    else {
      const [, command, shown] = /^\$ (.*)\n([^]*)$/.exec(block.code);
      const [before, after] = shown.split("^C\n");
      const job = start(command);
      if (after !== undefined) {
        await waitForOutput(job, before.slice(0, before.indexOf("\n") + 1));
        await holdConnection(port);
        await runScript(blocks.shift());
        await waitForOutput(job, before);
        job.child.kill("SIGINT");
      }
      // Deno lays out the compiler's messages in its own way.
      const output = job.command === "deno check" ? undefined : before + (after ?? "");
      await expectExit(job, { fails: block.flags.includes("fails"), output });
    }
  }
  console.log(`ok  the tutorial on ${runtime}`);
}

const [forNode, denoNotes] = read("docs/tutorial.md").split("\n## On Deno\n");
await follow("Node", forNode.replaceAll(CLONE, `'${root}'`), (command) => command);

install(denoFolder);
const steps = forNode.slice(forNode.indexOf("\n## "));
const replacements = [...denoNotes.matchAll(/^\| `(.+?)` +\| `(.+?)`/gm)];
await follow("Deno", denoNotes.replaceAll(CLONE, cloneForDeno()) + steps, (command) => {
  const [, node, deno] = replacements.find(([, node]) => command.startsWith(node)) ??
    assert.fail(`The notes for Deno do not say how to run: ${command}`);
  return command.replace(node, deno);
});
