// A module reset in Jest loads the library again. Vitest leaves node_modules alone.
import * as first from "@rulewire/inject";
import { expect, mock, mocks, test } from "runner";

mocks.resetModules();
const second = require("@rulewire/inject");
const { app, Mailer, Signup } = require("./app.ts");

test("a module reset loads a second copy", () => {
  expect(second.useInstance).not.toBe(first.useInstance);
});

test("a container takes the other copy's helpers, tokens and kinds", () => {
  const mailer = { send() {} };
  const Sender = first.token("Sender");
  const PerJob = first.defineScope("job", [Sender]);
  const fork = app.fork((rc) =>
    rc.setRule(Mailer, first.useInstance(mailer), { override: true })
      .setRule("from", first.useFactory((sender) => `<${sender}>`, [Sender]), { lifetime: PerJob })
  );
  expect(fork.get(Signup).mailer).toBe(mailer);
  expect(fork.createScope(PerJob, "root").get("from")).toBe("<root>");
});

test("isolate and validate take the other copy's container", () => {
  const fork = first.isolate(app, Signup, { fake: () => mock() });
  fork.get(Signup).register("root");
  expect(fork.get(Mailer).send).toHaveBeenCalledWith("root");
  expect(first.validate(app.fork((rc) => rc.removeRule(Mailer))).problems).toMatchObject([
    { code: "no-rule", path: ["Signup", "Mailer"] },
  ]);
});

test("an error is an InjectError of both copies", () => {
  for (const { InjectError } of [first, second]) {
    expect(() => app.get("missing")).toThrow(InjectError);
  }
});
