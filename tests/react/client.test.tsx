import "./dom.ts";
import assert from "node:assert/strict";
import { test } from "node:test";
import { setImmediate } from "node:timers/promises";
import { act, Activity, Component, Fragment, StrictMode, Suspense, use, useEffect } from "react";
import { createRoot, hydrateRoot } from "react-dom/client";
import { GRACE_MS } from "../../examples/react/lease.ts";
import { FAILURE_MS, ScopeContext, useService } from "../../examples/react/scopes.tsx";
import { deferred, InTab, Status, Tab, Title, wire } from "./fixture.tsx";

/** Runs the action, and then all that React and the container do without a timer. */
async function settle(action) {
  await act(() => Promise.resolve(void action()));
  await setImmediate();
}

/** Runs the test with and without StrictMode. React must not complain, and nothing may be left. */
function scenario(name, steps) {
  for (const [suffix, Mode] of [["", Fragment], [", under StrictMode", StrictMode]]) {
    test(name + suffix, async (t) => {
      t.mock.timers.enable({ apis: ["setTimeout"] });
      await setImmediate(); // Node 20 warns that its mock timers are new.
      const complaints = t.mock.method(console, "error", () => {});
      const { container, log, connects } = wire();
      const element = document.createElement("div");
      const wrap = (tree) => (
        <Mode>
          <ScopeContext value={container}>{tree}</ScopeContext>
        </Mode>
      );
      let root;
      await steps({
        log,
        connects,
        text: () => element.textContent,
        wait: (ms) => settle(() => t.mock.timers.tick(ms)),
        tick: (ms) => t.mock.timers.tick(ms),
        render: (tree) =>
          settle(() => (root ??= createRoot(element, { onCaughtError() {} })).render(wrap(tree))),
        hydrate(html, tree) {
          element.innerHTML = html;
          const options = { onRecoverableError: console.error };
          return settle(() => root = hydrateRoot(element, wrap(tree), options));
        },
      });
      await settle(() => root.unmount());
      const named = (sign) => log.filter((line) => line[0] === sign).map((line) => line.slice(1));
      assert.deepEqual(named("-").sort(), named("+").sort());
      assert.deepEqual(complaints.mock.calls.map((call) => call.arguments), []);
    });
  }
}

const titled = (name) => (
  <InTab name={name}>
    <Title />
  </InTab>
);
const online = (name) => (
  <Suspense fallback="waiting">
    <InTab name={name}>
      <Status />
    </InTab>
  </Suspense>
);

scenario("a scope is built once, and lasts while it is mounted", async (page) => {
  await page.render(titled("a"));
  await page.wait(2 * GRACE_MS);
  await page.render(titled("a"));
  assert.deepEqual([page.text(), page.log], ["a", ["+a"]]);
  await page.render(null);
  await page.render(titled("a"));
  assert.deepEqual(page.log, ["+a", "-a", "+a"]);
});

scenario("another input gives another scope", async (page) => {
  await page.render(titled("a"));
  await page.render(titled("b"));
  assert.deepEqual([page.text(), page.log], ["b", ["+a", "+b", "-a"]]);
});

scenario("providers with one input share a scope, until the last is gone", async (page) => {
  await page.render(<>{titled("a")}{titled("a")}</>);
  await page.render(<>{null}{titled("a")}</>);
  assert.deepEqual([page.text(), page.log], ["a", ["+a"]]);
});

scenario("an inner scope ends before the outer one", async (page) => {
  await page.render(
    <InTab name="outer">
      <Title />
      {titled("inner")}
    </InTab>,
  );
  await page.render(null);
  assert.deepEqual(page.log, ["+outer", "+inner", "-inner", "-outer"]);
});

scenario("a child's effect is cleaned up before its service is disposed", async (page) => {
  function Listener() {
    const tab = useService(Tab);
    useEffect(() => () => void page.log.push(`${tab.name} unheard`), [tab]);
  }
  await page.render(
    <InTab name="a">
      <Listener />
    </InTab>,
  );
  await page.render(null);
  assert.deepEqual(page.log.slice(-2), ["a unheard", "-a"]);
});

scenario("a provider that suspends before it is mounted finds its scope again", async (page) => {
  await page.render(online("a"));
  assert.equal(page.text(), "waiting");
  await settle(page.connects[0].resolve);
  await page.wait(2 * GRACE_MS);
  assert.deepEqual([page.text(), page.log], ["a online", ["+a", "+a online"]]);
});

scenario("a provider that is suspended for too long starts over", async (page) => {
  await page.render(online("a"));
  await page.wait(GRACE_MS);
  await settle(page.connects[0].resolve);
  await settle(page.connects[1].resolve);
  assert.equal(page.text(), "a online");
});

const aroundSuspense = (
  <InTab name="a">
    <Suspense>
      <Status />
    </Suspense>
  </InTab>
);

scenario("a provider around Suspense waits as long as it takes", async (page) => {
  await page.render(aroundSuspense);
  await page.wait(2 * GRACE_MS);
  await settle(page.connects[0].resolve);
  assert.deepEqual([page.text(), page.log], ["a online", ["+a", "+a online"]]);
});

scenario("unmounting disposes a service that arrives later", async (page) => {
  await page.render(aroundSuspense);
  await page.render(null);
  await settle(page.connects[0].resolve);
  assert.deepEqual(page.log, ["+a", "+a online", "-a online", "-a"]);
});

scenario("the scope of a render that is thrown away is disposed", async (page) => {
  await page.render(online("a"));
  await page.render(null);
  await settle(page.connects[0].resolve);
  await page.wait(GRACE_MS);
  assert.deepEqual(page.log, ["+a", "+a online", "-a online", "-a"]);
});

scenario("a scope outlasts a fallback that hides it", async (page) => {
  const { promise, resolve } = deferred();
  const Slow = () => use(promise);
  await page.render(<Suspense>{titled("a")}{null}</Suspense>);
  await page.render(
    <Suspense>
      {titled("a")}
      <Slow />
    </Suspense>,
  );
  await page.wait(2 * GRACE_MS);
  await settle(() => resolve("!"));
  assert.deepEqual([page.text(), page.log], ["a!", ["+a"]]);
});

scenario("a render that is committed too late gets a new scope", async (page) => {
  let late = true;
  function Late() {
    if (late) page.tick(GRACE_MS);
    late = false;
  }
  await page.render(
    <>
      {titled("a")}
      <Late />
    </>,
  );
  assert.deepEqual([page.text(), page.log.toSorted()], ["a", ["+a", "+a", "-a"]]);
});

const activity = (mode) => <Activity mode={mode}>{titled("a")}</Activity>;

scenario("a hidden Activity keeps its scope, until it is removed", async (page) => {
  for (const mode of ["visible", "hidden", "visible", "hidden"]) {
    await page.render(activity(mode));
    await page.wait(2 * GRACE_MS);
    assert.deepEqual([page.text(), page.log], ["a", ["+a"]]);
  }
  await page.render(null);
  assert.deepEqual(page.log, ["+a", "-a"]);
});

scenario("an Activity that is never shown has its scope disposed", async (page) => {
  await page.render(activity("hidden"));
  await page.wait(2 * GRACE_MS);
  assert.deepEqual(page.log, ["+a"]);
  await page.render(null);
  assert.deepEqual(page.log, ["+a", "-a"]);
});

class Boundary extends Component {
  state = {};
  static getDerivedStateFromError = (error) => ({ error });
  render() {
    return this.state.error?.cause.message ?? this.props.children;
  }
}

scenario("a failure reaches an error boundary, and a later render tries again", async (page) => {
  const attempt = (key) => (
    <InTab name="a">
      <Boundary key={key}>
        <Suspense>
          <Status />
        </Suspense>
      </Boundary>
    </InTab>
  );
  await page.render(attempt(1));
  await settle(() => page.connects[0].reject(new Error("refused")));
  assert.deepEqual([page.text(), page.connects.length], ["refused", 1]);
  await page.wait(FAILURE_MS);
  await page.render(attempt(2));
  await settle(page.connects[1].resolve);
  assert.equal(page.text(), "a online");
});

scenario("what a server rendered is hydrated", async (page) => {
  await page.hydrate("<b>a</b>", titled("a"));
  await page.wait(2 * GRACE_MS);
  assert.deepEqual([page.text(), page.log], ["a", ["+a"]]);
});
