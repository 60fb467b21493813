import { isolate, useInstance } from "@rulewire/inject";
import { expect, jest, test } from "@jest/globals";
import { mock } from "jest-mock-extended";
import { app, Mailer, Signup } from "../app.ts";

test("signing up sends a mail", async () => {
  const send = jest.fn();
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
