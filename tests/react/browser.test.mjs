import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { test } from "node:test";
import { root } from "../../tools/project.mjs";
import { bundle, openPage } from "../runtimes/support.mjs";
import { OPTIONS } from "./bundle.mjs";

const example = (name) => join(root, "examples/react", name);

test("in Chromium, a hidden room keeps its scope, and a closed one is left once", async (t) => {
  const { page, complaints } = await openPage(t, {
    "index.html": readFileSync(example("index.html")),
    "main.js": await bundle(example("main.tsx"), OPTIONS),
  });
  const click = (name) => page.getByRole("button", { name }).click();
  const lines = (name) => page.getByRole("list", { name }).getByRole("listitem").allTextContents();
  async function enter(room) {
    await click(room);
    await page.getByRole("heading", { name: `In the ${room}` }).waitFor();
  }

  await click("Greet");
  await enter("garden");
  await enter("kitchen");
  await click("Greet");
  assert.deepEqual(await lines("Messages"), ["Hello, kitchen", "Hello, kitchen"]);
  if (process.env.SCREENSHOT) await page.screenshot({ path: process.env.SCREENSHOT });

  await click("Close");
  await enter("kitchen");
  assert.deepEqual(await lines("Messages"), []);
  assert.deepEqual(await lines("Journal"), [
    "Joined kitchen",
    "Joined garden",
    "Left kitchen after 2 message(s)",
    "Joined kitchen",
  ]);
  assert.deepEqual(complaints, []);
});
