// A lending library's daily reminders. `rulewire manifest` wrote all the wiring but three values.
//
//   deno run --allow-read main.ts 2025-03-10
//   rulewire manifest app --root Reminders --out manifests.ts
import { buildContainer, type Module } from "@rulewire/inject";
import { Reminders } from "./app/reminders.ts";
import manifests, { CalendarToday, JsonLoanStoreFile, OverdueCentsPerDay } from "./manifests.ts";

const today = new Date(Deno.args[0] ?? Date.now());
if (Number.isNaN(today.getTime())) {
  console.error("Usage: main.ts [YYYY-MM-DD]");
  Deno.exit(2);
}

const config: Module = (rc) =>
  rc.setRule(CalendarToday, () => today)
    .setRule(JsonLoanStoreFile, () => new URL("loans.json", import.meta.url))
    .setRule(OverdueCentsPerDay, () => 20);

await buildContainer().apply(manifests, config).get(Reminders).send();
