import { expect, test } from "vitest";
import { readSettings } from "../src/platform/config.ts";

test.each([
  ["PORT", ""],
  ["PORT", "65536"],
  ["POOL_SIZE", "0"],
  ["LOG_LEVEL", "loud"],
  ["DATABASE_URL", "localhost/orders"],
  // These two need DATABASE_URL.
  ["ROLE", "worker"],
  ["REPLICA_URL", "postgres://localhost/orders"],
])("%s=%s is refused by name", (name, value) => {
  expect(() => readSettings({ [name]: value })).toThrow(`Bad configuration:\n  ${name}: `);
});
