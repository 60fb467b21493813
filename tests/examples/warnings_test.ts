import { assertEquals } from "@std/assert";
import { Reminders } from "../../examples/generated_wiring/app/reminders.ts";
import manifests from "../../examples/generated_wiring/manifests.ts";
import { Checkout } from "../../examples/http_service/app/checkout.ts";
import service from "../../examples/http_service/wiring.ts";
import { Till } from "../../examples/quick_start/app/till.ts";
import happyHour from "../../examples/quick_start/happy_hour.ts";
import cafe from "../../examples/quick_start/wiring.ts";
import { Room } from "../../examples/react/services.ts";
import { app as chat } from "../../examples/react/wiring.ts";
import { Basket, PriceFormat } from "../../examples/web_components/services.ts";
import { app as shop, exportMarket } from "../../examples/web_components/wiring.ts";
import { findWarnings } from "../../mod.ts";
import { wire } from "../support/container.ts";
import { repoPath } from "../support/process.ts";

const EXAMPLES = {
  generated_wiring: [wire(manifests), Reminders],
  http_service: [service, Checkout],
  quick_start: [wire(cafe, happyHour), Till],
  react: [wire(chat), Room],
  web_components: [wire(shop).createChild(exportMarket), Basket, PriceFormat],
};

Deno.test("no example has a warning, with its roots or without", () => {
  const folders = [...Deno.readDirSync(repoPath("examples"))].filter((one) => one.isDirectory);
  // The order service runs on Node, where its own `npm run check` denies warnings.
  const onDeno = folders.map(({ name }) => name).filter((name) => name !== "orders_service");
  assertEquals(Object.keys(EXAMPLES), onDeno.sort());
  for (const [name, [container, ...roots]] of Object.entries(EXAMPLES)) {
    assertEquals([...findWarnings(container), ...findWarnings(container, roots)], [], name);
  }
});
