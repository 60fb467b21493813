// Runs examples/http_service with payments that answer only after SIGTERM, and never close.
import { Logger } from "../../examples/http_service/app/logger.ts";
import service, { keys } from "../../examples/http_service/wiring.ts";
import { useFactory } from "../../mod.ts";

function stuckPayments(logger: Logger) {
  return {
    charge(): Promise<void> {
      return new Promise((resolve) => {
        Deno.addSignalListener("SIGTERM", () => setTimeout(resolve, 100));
        logger.log("charging");
      });
    },
    // The timer would keep the process alive, as an open socket does.
    [Symbol.asyncDispose]: () => new Promise<void>(() => setInterval(() => {}, 1_000)),
  };
}

service.apply((rc) =>
  rc.setRule(keys.Payments, useFactory(stuckPayments, [Logger]), { override: true, timeout: 50 })
);
await import("../../examples/http_service/main.ts");
