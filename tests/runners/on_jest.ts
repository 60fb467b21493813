// What the cases import as "runner" under Jest.
export { expect, jest as mocks, test } from "@jest/globals";
export { mock } from "jest-mock-extended";
