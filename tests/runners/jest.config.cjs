const tsconfig = { target: "es2022", module: "commonjs", isolatedModules: true };

const shared = {
  transform: { "\\.ts$": ["ts-jest", { tsconfig }] },
  moduleNameMapper: { "^runner$": "<rootDir>/on_jest.ts" },
};

module.exports = {
  projects: [
    {
      ...shared,
      displayName: "with the setup file",
      setupFiles: ["<rootDir>/manual/jest.setup.js"],
      testMatch: [
        "<rootDir>/cases/*.spec.ts",
        "<rootDir>/two_copies.spec.ts",
        "<rootDir>/manual/jest.spec.ts",
      ],
    },
    { ...shared, displayName: "without it", testMatch: ["<rootDir>/bare_jest.spec.ts"] },
  ],
};
