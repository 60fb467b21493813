import { withScope } from "@rulewire/inject";
import { openScope, storage } from "./wiring.ts";

const disposals: Promise<void>[] = [];
export const inRequest = withScope(() => openScope(), {
  storage,
  waitUntil: (disposed) => disposals.push(disposed),
});

// export const handler = afterDisposal(handle(app))
export function afterDisposal<Args extends unknown[], R>(adapter: (...args: Args) => Promise<R>) {
  return (...args: Args) => adapter(...args).finally(() => Promise.all(disposals.splice(0)));
}
