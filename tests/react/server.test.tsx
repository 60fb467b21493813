import assert from "node:assert/strict";
import { test } from "node:test";
import { setImmediate } from "node:timers/promises";
import { Suspense } from "react";
import { renderToReadableStream, renderToString } from "react-dom/server";
import { GRACE_MS } from "../../examples/react/lease.ts";
import { ScopeContext } from "../../examples/react/scopes.tsx";
import { InTab, PerRequest, Status, Title, wire } from "./fixture.tsx";

test("a server renders the children, and each request's scope disposes its own", async () => {
  const { container, log } = wire();
  const requests = [container.createScope(PerRequest), container.createScope(PerRequest)];
  for (const request of requests) {
    const page = (
      <ScopeContext value={request}>
        <InTab name="a">
          <Title />
        </InTab>
      </ScopeContext>
    );
    assert.equal(renderToString(page), "<b>a</b>");
  }
  await requests[0].dispose();
  assert.deepEqual(log, ["+a", "+a", "-a"]);
  await requests[1].dispose();
  assert.deepEqual(log, ["+a", "+a", "-a", "-a"]);
});

test("a stream waits for an async service, however long that takes", async (t) => {
  t.mock.timers.enable({ apis: ["setTimeout"] });
  const { container, log, connects } = wire();
  const request = container.createScope(PerRequest);
  const stream = await renderToReadableStream(
    <ScopeContext value={request}>
      <main>
        <Suspense fallback="waiting">
          <InTab name="a">
            <Status />
          </InTab>
        </Suspense>
      </main>
    </ScopeContext>,
  );
  const html = new Response(stream).text();
  await setImmediate();
  t.mock.timers.tick(2 * GRACE_MS);
  t.mock.timers.reset();
  connects[0].resolve();
  assert.match(await html, /waiting.*<i>a online<\/i>/s);
  assert.deepEqual(log, ["+a", "+a online"]);
  await request.dispose();
  assert.deepEqual(log, ["+a", "+a online", "-a online", "-a"]);
});

test("a hook without a scope above it says what to write", () => {
  assert.throws(() => renderToString(<Title />), /<ScopeContext value=\{container\}>/);
});
