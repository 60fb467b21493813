import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { test } from "node:test";
import { root } from "../../tools/project.mjs";
import { bundle, openPage } from "./support.mjs";

const example = (name) => join(root, "examples/web_components", name);

test("the web components find their closest container, and a tab's scope ends with it", async (t) => {
  const { page, complaints } = await openPage(t, {
    "index.html": readFileSync(example("index.html")),
    "style.css": readFileSync(example("style.css")),
    "main.js": await bundle(example("main.ts")),
  });
  const texts = (selector) => page.locator(selector).allTextContents();
  const click = (tab, name) => page.getByTitle(tab).getByRole("button", { name }).click();

  assert.deepEqual(await texts("#home price-tag, #export price-tag"), ["€12.50", "$15.00"]);

  for (let i = 0; i < 3; i++) await page.click("#open");
  for (const tab of ["Basket 1", "Basket 2", "Basket 2"]) await click(tab, "Add a ticket");
  assert.deepEqual(await texts("basket-tab price-tag"), ["€12.50", "€25.00", "€0.00"]);

  await click("Basket 2", "Close");
  await click("Basket 1", "Add a ticket");
  assert.deepEqual(await texts("basket-tab price-tag"), ["€25.00", "€0.00"]);
  assert.deepEqual(await texts("#activity li"), [
    "Basket 1 opened",
    "Basket 2 opened",
    "Basket 3 opened",
    "Basket 2 closed with 2500 cents",
  ]);
  assert.deepEqual(complaints, []);
  if (process.env.SCREENSHOT) await page.screenshot({ path: process.env.SCREENSHOT });
});
