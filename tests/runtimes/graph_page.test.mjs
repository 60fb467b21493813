// The page of `rulewire graph --format html`, opened from a file in Chromium.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import { root } from "../../tools/project.mjs";
import { launchChromium } from "./support.mjs";

const SHOP = join(root, "tests/runtimes/shop.mjs");
const NODE = [process.execPath, join(root, "dist/cli/main.js")];

const browser = await launchChromium({ after });
const folder = mkdtempSync(join(tmpdir(), "rulewire-"));
after(() => rmSync(folder, { recursive: true }));

function writeWiring(source, library = "dist/esm/mod.js") {
  const file = join(mkdtempSync(join(folder, "wiring-")), "wiring.mjs");
  writeFileSync(file, `import * as rw from "${pathToFileURL(join(root, library))}";\n${source}`);
  return file;
}

/** Runs the command, and returns the page's address. */
function draw(args, [program, ...rest] = NODE) {
  const out = join(mkdtempSync(join(folder, "page-")), "graph.html");
  const { status, stderr } = spawnSync(program, [
    ...rest,
    "graph",
    ...args,
    "--format=html",
    `--out=${out}`,
  ]);
  assert.ok(status === 0 || status === 1, String(stderr));
  return pathToFileURL(out).href;
}

/** Opens a page. The test fails if that logs an error or asks for anything else. */
async function open(t, url, options) {
  const page = await browser.newPage({ viewport: { width: 1280, height: 864 }, ...options });
  const complaints = [];
  page.setDefaultTimeout(10_000);
  page.on("pageerror", (error) => complaints.push(error.message));
  page.on("console", (message) => complaints.push(message.text()));
  page.on("request", (request) => url.startsWith(request.url()) || complaints.push(request.url()));
  t.after(async () => {
    await page.close();
    assert.deepEqual(complaints, []);
  });
  await page.goto(url);
  return page;
}

const texts = (scope, selector) => scope.locator(selector).allTextContents();
const section = (page, title) => page.locator(`section:has(> h2:has-text("${title}"))`);
const arriveAt = (page, name) => page.locator(`h1:text-is("${name}")`).waitFor();

const shop = draw([SHOP]);

test("the page opens on the problems and the modules", async (t) => {
  const page = await open(t, shop);
  assert.deepEqual(await texts(page, ".problem .badge"), ["no-rule", "circular", "captive"]);
  assert.deepEqual(await texts(page, ".problem:first-child li a"), [
    "Router",
    "MessagingRoutes",
    "SmsController",
    "SmsService",
    "SmsApiKey",
  ]);
  assert.equal(await page.locator(".card").count(), 17);
  assert.deepEqual(await texts(page, ".card.faulty b"), ["billing", "payments", "messaging"]);
  // This is how docs/graph.png is made.
  if (process.env.SCREENSHOT) await page.screenshot({ path: process.env.SCREENSHOT });

  await page.getByText("How to fix it").first().click();
  assert.match(await page.locator("pre:visible").textContent(), /setRule\(SmsApiKey/);

  await page.locator(".card", { hasText: "reviews" }).hover();
  assert.deepEqual((await texts(page, ".card:not(.faded) b")).sort(), [
    "(no module)",
    "accounts",
    "catalog",
    "platform",
    "reviews",
    "web",
  ]);
  await page.locator(".card", { hasText: "messaging" }).click();
  await arriveAt(page, "messaging");
  assert.equal(await section(page, "Keys").locator("tbody tr").count(), 20);
  assert.deepEqual(await texts(page, ".problem .badge"), ["no-rule"]);
});

test("a key shows its lifetime, module, neighbours and path to a fault", async (t) => {
  const page = await open(t, `${shop}#key=ShipmentService`);
  const needs = [
    "ShipmentRepository",
    "AddressService",
    "WarehouseService",
    "SmsService",
    "EventBus",
    "Logger",
  ];
  const usedBy = ["OrderService", "ReceiptService", "ShipmentController"];
  assert.deepEqual(await texts(page, "dd"), ["singleton", "shipping", "constructor"]);
  assert.deepEqual(await texts(section(page, "Needs"), "td a"), needs);
  assert.deepEqual(await texts(section(page, "Used by"), "td a"), usedBy);
  assert.deepEqual(await texts(page, ".ways a"), ["ShipmentService", "SmsService", "SmsApiKey"]);

  const drawn = await texts(page, ".card b");
  assert.deepEqual([...needs, ...usedBy, "SmsApiKey"].filter((name) => !drawn.includes(name)), []);
  assert.equal(await page.locator(".wire.troubled").count(), 2);
});

test("the page works by keyboard alone, and with the browser's history", async (t) => {
  const page = await open(t, shop);
  const press = async (...keys) => {
    for (const key of keys) await page.keyboard.press(key);
  };
  await press("/");
  await page.keyboard.type("no such key");
  assert.deepEqual(await texts(page, "[role=status]"), ["Nothing matches."]);
  await press("Enter", "Escape");
  await page.keyboard.type("logg");
  await press("Enter");
  await arriveAt(page, "Logger");
  assert.ok(page.url().endsWith("#key=Logger"));

  await page.getByRole("button", { name: "Show all 172" }).press("Enter");
  assert.equal(await section(page, "Used by").locator("tbody tr").count(), 172);

  await press("/");
  await page.keyboard.type("sms");
  await press("ArrowDown", "ArrowDown", "ArrowDown", "ArrowDown", "ArrowUp");
  assert.deepEqual(await texts(page, "[aria-selected=true] .item"), ["SmsService"]);
  await press("Enter");
  await arriveAt(page, "SmsService");
  await press("Tab", "Enter");
  await arriveAt(page, "messaging");
  await page.goBack();
  await arriveAt(page, "SmsService");
});

test("a link to a key that is gone says so", async (t) => {
  const page = await open(t, `${shop}#key=Gone%`);
  assert.deepEqual(await texts(page, "[role=alert]"), [
    'The link names "Gone%", which is not here.',
  ]);
});

test("the page follows light and dark", async (t) => {
  const page = await open(t, shop);
  for (const [colorScheme, expected] of [["light", [true, false]], ["dark", [false, true]]]) {
    await page.emulateMedia({ colorScheme });
    const colours = await page.evaluate(() => {
      const { backgroundColor, color } = getComputedStyle(document.body);
      return [backgroundColor, color];
    });
    assert.deepEqual(colours.map((colour) => colour.match(/\d+/)[0] > 128), expected);
  }
});

test("a part of the graph says that it is one, and lists its own problems", async (t) => {
  const part = await open(t, draw([SHOP, "--module", "billing", "--hide", "Logger"]));
  assert.deepEqual(await texts(part, ".notice code"), ["--module billing --hide Logger"]);
  assert.deepEqual(await texts(part, ".problem a"), [
    "LedgerController",
    "LedgerService",
    "Transaction",
  ]);

  const modules = await open(t, draw([SHOP, "--by-module"]));
  assert.equal(await modules.locator(".problem").count(), 3);
  await modules.locator(".card", { hasText: "platform" }).click();
  await arriveAt(modules, "platform");
  assert.equal(await section(modules, "Keys").locator("tbody tr").count(), 8);
});

test("names stay text, and each key has a link of its own", async (t) => {
  const names = [
    "</script><script>console.log(1)</script>",
    '<!-- <script> <img src="x" onerror="console.log(2)">',
    "&amp; a&n=2 #b %41 + $& `${c}`",
    "__proto__",
    "Größe 名前 🙂",
    "line\nbreak\u202e",
    "twin",
    "twin",
  ];
  const url = draw([writeWiring(`
    const keys = ${JSON.stringify(names)}.map((name) => rw.token(name));
    export default keys.slice(0, -1).map((key, index) => ({
      name: key.name,
      configure: (rc) => rc.setRule(key, rw.get(keys[index + 1])),
    }));`)]);
  const page = await open(t, url);
  const shown = names.map((name) => name.replace("\n", "\\u000a").replace("\u202e", "\\u202e"));
  assert.deepEqual(await texts(page, ".problem li a"), shown);
  assert.deepEqual(await texts(page, ".card b"), shown.slice(0, -1));

  const links = await page.locator(".problem li a").evaluateAll((all) => all.map((a) => a.href));
  const headings = [];
  for (const link of links) {
    const previous = await page.locator("h1").elementHandle();
    await page.goto(link);
    await previous.waitForElementState("hidden");
    headings.push(...await texts(page, "h1"));
  }
  assert.deepEqual(headings, [...shown.slice(0, -1), "twin no-rule"]);
});

test("a list's entries say what they build, and a key shows its hooks and scopes", async (t) => {
  const url = draw([writeWiring(`
    class Worker {} class PlaceOrder {} class CancelOrder {}
    const deps = [rw.scopeOpener(rw.defineScope("job")), rw.lazyAsync(rw.all("Handler"))];
    export default (rc) => rc.setManifest(Worker, deps, { start() {}, stop() {} })
      .addRule("Handler", rw.get(PlaceOrder))
      .addRule("Handler", rw.useSoleConstructor(CancelOrder))
      .addRule("Handler", () => ({}));`)]);
  const page = await open(t, `${url}#key=Worker`);
  const entries = ["Handler #1 = PlaceOrder", "Handler #2 = CancelOrder", "Handler #3"];
  assert.deepEqual((await texts(page, "dd")).slice(-2), ["start, stop", "job"]);
  assert.deepEqual(await texts(section(page, "Needs"), "td a"), entries);
  assert.deepEqual(await texts(page, ".card:has(i) b"), entries);
  assert.deepEqual(await texts(page, ".card i"), Array(3).fill("lazyAsync all"));

  await page.getByRole("combobox").fill("handler place");
  await page.getByRole("option").click();
  await arriveAt(page, entries[0]);
});

test("a card shows the whole of a long name, and covers no other card", async (t) => {
  const long = "RecalculateCustomerLoyaltyPointsAfterRefundHandler";
  const url = draw([writeWiring(`
    const needs = ["${long}", "${"x".repeat(60)}", "Db"];
    export default [
      { name: "@acme/orders-service/application/command-handlers",
        configure: (rc) => rc.setRule("Bus", rw.useFactory(() => 1, needs)) },
      function storage(rc) { for (const key of needs) rc.setRule(key, () => 1); },
    ];`)]);
  for (const [hash, count] of [["", 2], ["#key=Bus", 4], [`#key=${long}`, 2]]) {
    const page = await open(t, url + hash);
    const flaws = await page.locator(".card").evaluateAll((cards) =>
      cards.map((card) => {
        const { left, top, right, bottom } = card.getBoundingClientRect();
        const isCut = [card, ...card.children].some((it) =>
          it.scrollWidth > it.clientWidth || it.scrollHeight > it.clientHeight + 1
        );
        const overlapping = cards.map((other) => other.getBoundingClientRect())
          .filter((it) => it.left < right && it.right > left && it.top < bottom && it.bottom > top);
        return { isCut, covers: overlapping.length - 1 };
      })
    );
    assert.deepEqual(flaws, Array(count).fill({ isCut: false, covers: 0 }));
  }
});

test("5,000 keys put no more on the page than a person can read", async (t) => {
  const url = draw([writeWiring(`
    export default Array.from({ length: 100 }, (_, module) => ({
      name: "module " + module,
      configure(rc) {
        for (let i = module * 50; i < (module + 1) * 50; i++) {
          const needs = i ? [0, i >> 1, i >> 2].map((other) => "key " + other) : ["gone"];
          rc.setRule("key " + i, rw.useFactory(() => i, needs));
        }
      },
    }));`)]);
  for (const hash of ["", "#key=key+0", "#key=key+4999", "#module=module+0"]) {
    const page = await open(t, url + hash);
    const { count, time } = await page.evaluate(() => ({
      count: document.querySelectorAll("main *").length,
      time: performance.getEntriesByType("navigation")[0].domContentLoadedEventEnd,
    }));
    t.diagnostic(`${hash || "overview"}: ${count} elements after ${Math.round(time)} ms`);
    assert.ok(count > 50 && count < 1000, `${count} elements`);
    if (!hash) assert.match(await page.locator("h1 + p").textContent(), /^5,001 keys · 14,998 /);
  }
});

test("Deno, from the source, and Bun write a page that works too", async (t) => {
  const source = `export default (rc) => rc.setRule("url", rw.get("host"));`;
  const deno = [
    process.execPath,
    join(root, "tools/deno.mjs"),
    "run",
    "-A",
    join(root, "src/cli/main.ts"),
  ];
  const bun = [join(root, "tests/runtimes/node_modules/.bin/bun"), NODE[1]];
  for (
    const url of [draw([writeWiring(source, "mod.ts")], deno), draw([writeWiring(source)], bun)]
  ) {
    const page = await open(t, url);
    await page.getByRole("combobox").fill("url");
    await page.getByRole("option").click();
    await arriveAt(page, "url");
    assert.deepEqual(await texts(page, ".card b"), ["url", "host"]);
  }
});
