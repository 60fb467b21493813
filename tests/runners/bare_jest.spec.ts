// Why docs/testing.md asks for a setup file.
import { expect, test } from "runner";
import { app, Mailer } from "./app.ts";

const withoutSymbols = Symbol.asyncDispose ? test.skip : test;

withoutSymbols("where Jest hides Symbol.asyncDispose, a class's disposer is lost", async () => {
  const container = app.fork();
  const mailer = container.get(Mailer);
  await container.dispose();
  expect(mailer.closed).toBe(false);
});
