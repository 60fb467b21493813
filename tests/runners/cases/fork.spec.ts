import { InjectError, token, useInstance } from "@rulewire/inject";
import { expect, mocks, test } from "runner";
import { app, Mailer, Signup, SmtpMailer } from "../app.ts";

test("a fork's fake reaches its consumers, and leaves the original alone", () => {
  const mailer = { send: mocks.fn() };
  const fork = app.fork((rc) => rc.setRule(Mailer, useInstance(mailer), { override: true }));
  fork.get(Signup).register("root");
  expect(mailer.send.mock.calls).toEqual([["root"]]);
  expect(app.get(Signup).mailer).toBeInstanceOf(SmtpMailer);
});

test("a mock function serves as a rule, and runs once in each fork", () => {
  const create = mocks.fn(() => ({ send() {} }));
  const forks = [1, 2].map(() => app.fork((rc) => rc.setRule(Mailer, create)));
  for (const fork of forks) expect(fork.get(Signup).mailer).toBe(fork.get(Mailer));
  expect(create).toHaveBeenCalledTimes(2);
});

test("an override of nothing throws an error that the runner recognises", () => {
  const override = () => app.fork((rc) => rc.setRule(token("Gone"), () => 1, { override: true }));
  expect(override).toThrow(InjectError);
  expect(override).toThrow(/Gone/);
});
