// What the cases import as "runner" under Vitest.
export { expect, test, vi as mocks } from "vitest";
export { mock } from "vitest-mock-extended";
