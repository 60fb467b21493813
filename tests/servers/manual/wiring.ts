import { buildContainer, defineScope, provider, token, useInstance } from "@rulewire/inject";
import type { Scope } from "@rulewire/inject";
import { AsyncLocalStorage } from "node:async_hooks";
import { Logger, Orders, Transaction } from "../app.ts";

const RequestId = token<string>("RequestId", { default: useInstance("-") });
export const PerRequest = defineScope("request", [RequestId]);

export const storage = new AsyncLocalStorage<Scope>();
export const container = buildContainer({ timeout: 5_000, currentScope: () => storage.getStore() })
  .apply((rc) =>
    rc.setManifest(Logger, [provider(RequestId)])
      .setManifest(Transaction, [Logger], { lifetime: PerRequest })
      .setManifest(Orders, [Transaction], { lifetime: PerRequest })
  );

export function openScope(id: string = crypto.randomUUID()): Scope {
  return container.createScope(PerRequest, id);
}
