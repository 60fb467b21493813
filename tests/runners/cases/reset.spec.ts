import { InjectError, useInstance } from "@rulewire/inject";
import { expect, mocks, test } from "runner";
import * as stale from "../app.ts";

async function reload() {
  mocks.resetModules();
  return { library: await import("@rulewire/inject"), ...await import("../app.ts") };
}

test("after a module reset, what is imported afresh works together", async () => {
  const { library, app, Mailer, Signup } = await reload();
  expect(Mailer).not.toBe(stale.Mailer);

  const mailer = { send() {} };
  const rule = library.useInstance(mailer);
  const fork = app.fork((rc) => rc.setRule(Mailer, rule, { override: true }));
  expect(fork.get(Signup).mailer).toBe(mailer);
});

for (const name of ["Mailer", "Signup"]) {
  test(`after a module reset, overriding the stale ${name} tells of its twin`, async () => {
    const { app } = await reload();
    const override = () =>
      app.fork((rc) => rc.setRule(stale[name], useInstance({}), { override: true }));
    expect(override).toThrow(InjectError);
    expect(override).toThrow(new RegExp(`different \\w+ "${name}" .* import the key again`));
  });
}
