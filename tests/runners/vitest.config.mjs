import { fileURLToPath } from "node:url";

export default {
  test: {
    include: ["cases/*.spec.ts", "manual/vitest.spec.ts"],
    alias: { runner: fileURLToPath(new URL("on_vitest.ts", import.meta.url)) },
  },
};
