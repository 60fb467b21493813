import { open } from "node:fs/promises";
import { execPath } from "node:process";
import { token, useAsyncFactory } from "@rulewire/inject";
import { expect, mocks, test } from "runner";
import { app, Mailer } from "../app.ts";

test("await using awaits a class's Symbol.asyncDispose", async () => {
  let mailer;
  {
    await using fork = app.fork();
    mailer = fork.get(Mailer);
    expect(mailer.closed).toBe(false);
  }
  expect(mailer.closed).toBe(true);
});

test("using calls Symbol.dispose", () => {
  const close = mocks.fn();
  {
    using fork = app.fork((rc) => rc.setRule(Mailer, () => ({ [Symbol.dispose]: close })));
    fork.get(Mailer);
  }
  expect(close).toHaveBeenCalledTimes(1);
});

// Any other pair of symbols in the setup file would pass the tests above, and fail this one.
test("an object of Node's own is disposed", async () => {
  const File = token("File");
  const fork = app.fork((rc) => rc.setRule(File, useAsyncFactory(() => open(execPath), [])));
  const file = await fork.getAsync(File);
  await fork.dispose();
  expect(file.fd).toBe(-1);
});
