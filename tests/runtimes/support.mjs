import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { createServer } from "node:http";
import { delimiter, extname, join } from "node:path";
import process from "node:process";
import { build } from "esbuild";
import { chromium } from "playwright-core";

const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css" };

/** A file and the built package as one ES module. */
export async function bundle(entry, options) {
  const { outputFiles } = await build({
    entryPoints: [entry],
    bundle: true,
    format: "esm",
    write: false,
    ...options,
  });
  return outputFiles[0].text;
}

function findChromium() {
  const path = process.env.CHROMIUM ??
    ["chromium", "chromium-browser", "google-chrome"]
      .flatMap((name) => process.env.PATH.split(delimiter).map((folder) => join(folder, name)))
      .find(existsSync);
  assert.ok(path, "Install Chromium, or set CHROMIUM to its path");
  return path;
}

/** Chromium, until the test ends. */
export async function launchChromium(test) {
  const browser = await chromium.launch({ executablePath: findChromium() });
  test.after(() => browser.close());
  return browser;
}

/**
 * Serves `files` on loopback and opens the first in Chromium, until the test ends.
 * `complaints` collects the page's errors and its violations of the Content Security Policy.
 */
export async function openPage(test, files, headers = {}) {
  const server = createServer(({ url }, response) => {
    const content = files[url.slice(1)];
    response.writeHead(content ? 200 : 204, {
      "content-type": TYPES[extname(url)] ?? "",
      ...headers,
    });
    response.end(content);
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  test.after(() => server.close());
  const browser = await launchChromium(test);

  const page = await browser.newPage({ viewport: { width: 800, height: 560 } });
  const complaints = [];
  page.on("pageerror", (error) => complaints.push(error.message));
  page.on("console", (message) => message.type() === "error" && complaints.push(message.text()));
  await page.addInitScript(() =>
    addEventListener(
      "securitypolicyviolation",
      ({ blockedURI }) => console.error(`Violation: ${blockedURI}`),
    )
  );
  await page.goto(`http://127.0.0.1:${server.address().port}/${Object.keys(files)[0]}`);
  return { page, complaints };
}
