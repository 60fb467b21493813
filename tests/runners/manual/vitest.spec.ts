import { isolate, useInstance } from "@rulewire/inject";
import { expect, test, vi } from "vitest";
import { mock } from "vitest-mock-extended";
import { app, Mailer, Signup } from "../app.ts";

test("signing up sends a mail", async () => {
  const send = vi.fn();
  await using container = app.fork((rc) =>
    rc.setRule(Mailer, useInstance({ send }), { override: true })
  );

  container.get(Signup).register("root");

  expect(send).toHaveBeenCalledWith("root");
});

test("Signup alone asks for a mail", () => {
  const container = isolate(app, Signup, { fake: () => mock() });

  container.get(Signup).register("root");

  expect(container.get(Mailer).send).toHaveBeenCalledWith("root");
});
