// What the compiler infers from TypeScript 5.9 on. rules.ts has the same with annotations.
import { assertType, type IsExact } from "@std/testing/types";
import { generalTransformRule, type RuleConfig, useAsyncFactory } from "../../mod.ts";
import { useFactory, useInstance } from "../../mod.ts";
import { Box, Clock, Mode, Settings } from "./classes.ts";

declare const rc: RuleConfig;

// The key's type reaches the literals inside a helper.
rc.setRule(Settings, useInstance({ mode: "safe", range: [2, "a"], on: (code) => code.toFixed() }));
rc.setRule(Settings, useFactory(() => ({ mode: "safe", range: [2, "a"], on() {} }), []));
rc.setRule(Mode, useFactory(() => "fast", []));
rc.setRule(Mode, useAsyncFactory(() => Promise.resolve("fast"), []));

// So does a parameter's type.
rc.setManifest(Box<Settings>, [
  useInstance({ mode: "safe", range: [2, "a"], on: (code) => code.toFixed() }),
]);

// A condition is a type guard without saying so.
generalTransformRule(
  (_, instance) => instance instanceof Clock,
  (_, clock) => assertType<IsExact<typeof clock, Clock>>(true),
);
