// What the cases import as "runner" under Vitest.
export { expect, test, vi as mocks } from "vitest";
