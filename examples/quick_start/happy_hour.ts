// An override, as an integration test would write it: the clock always shows happy hour.
import { type Module, useInstance } from "@rulewire/inject";
import { keys } from "./wiring.ts";

const happyHour: Module = (rc) =>
  rc.setRule(keys.Clock, useInstance({ now: () => new Date(2025, 0, 6, 16, 30) }), {
    override: true,
  });

export default happyHour;
