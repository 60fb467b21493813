import { expect, mocks, test } from "runner";
import * as stale from "../app.ts";

test("after a module reset, what is imported afresh works together", async () => {
  mocks.resetModules();
  const { useInstance } = await import("@rulewire/inject");
  const { app, Mailer, Signup } = await import("../app.ts");
  expect(Mailer).not.toBe(stale.Mailer);

  const mailer = { send() {} };
  const fork = app.fork((rc) => rc.setRule(Mailer, useInstance(mailer), { override: true }));
  expect(fork.get(Signup).mailer).toBe(mailer);
});
