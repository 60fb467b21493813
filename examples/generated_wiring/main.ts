// A lending library's daily reminders. `rulewire manifest` wrote all the wiring but three values.
// plain_main.ts is the same program with no container.
//
//   deno run --allow-read main.ts 2025-03-10
//   rulewire manifest app --root Reminders --out manifests.ts
import { buildContainer, type Module } from "@rulewire/inject";
import { Reminders } from "./app/reminders.ts";
import manifests, { CalendarToday, JsonLoanStoreFile, OverdueCentsPerDay } from "./manifests.ts";
import { today } from "./today.ts";

const config: Module = (rc) =>
  rc.setRule(CalendarToday, () => today)
    .setRule(JsonLoanStoreFile, () => new URL("loans.json", import.meta.url))
    .setRule(OverdueCentsPerDay, () => 20);

await buildContainer().apply(manifests, config).get(Reminders).send();
