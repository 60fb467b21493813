import { useInstance } from "@rulewire/inject";
import { expect, test, vi } from "vitest";
import { app, Mailer, Signup } from "../app.ts";

test("signing up sends a mail", async () => {
  const send = vi.fn();
  await using container = app.fork((rc) =>
    rc.setRule(Mailer, useInstance({ send }), { override: true })
  );

  container.get(Signup).register("root");

  expect(send).toHaveBeenCalledWith("root");
});
