// The program of main.ts with no container. Leaving out one of the three values does not compile.
//
//   deno run --allow-read plain_main.ts 2025-03-10
//   rulewire manifest app --root Reminders --out wiring.ts --plain
import { today } from "./today.ts";
import wire from "./wiring.ts";

await using app = wire({
  CalendarToday: () => today,
  JsonLoanStoreFile: () => new URL("loans.json", import.meta.url),
  OverdueCentsPerDay: () => 20,
});

await app.Reminders.send();
