import { defineScope, isolate, token, useAsyncFactory } from "@rulewire/inject";
import { expect, mock, mocks, test } from "runner";
import { app, Mailer, Signup, SmtpMailer } from "../app.ts";

test("isolate fakes a key that has a rule, once, and leaves the original alone", () => {
  const fake = mocks.fn(() => mock());
  const fork = isolate(app, Signup, { fake });
  fork.get(Signup).register("root");
  expect(fork.get(Mailer).send.mock.calls).toEqual([["root"]]);
  expect(fake.mock.calls).toEqual([[Mailer]]);
  expect(app.get(Signup).mailer).toBeInstanceOf(SmtpMailer);
});

test("isolate leaves the keys in keep real", () => {
  const fork = isolate(app, Signup, { fake: () => mock(), keep: [Mailer] });
  expect(fork.get(Signup).mailer).toBeInstanceOf(SmtpMailer);
});

test("an isolated unit needs no scope, and its async dependency no wait", () => {
  const connect = mocks.fn();
  const lifetime = defineScope("request", [token("Request")]);
  const scoped = app.fork((rc) =>
    rc.setManifest(Signup, [Mailer], { lifetime }).setRule(Mailer, useAsyncFactory(connect, []))
  );
  const fork = isolate(scoped, Signup, { fake: () => mock() });
  expect(fork.get(Signup).mailer).toBe(fork.get(Mailer));
  expect(connect).not.toHaveBeenCalled();
});

test("a mock that answers every property is neither awaited nor disposed", async () => {
  const called = mocks.fn();
  const fork = isolate(app, Signup, { fake: () => new Proxy({}, { get: () => called }) });
  await fork.getAsync(Signup);
  await fork.dispose();
  expect(called).not.toHaveBeenCalled();
});
