import { lazyAsync, type Module, props } from "@rulewire/inject";
import { platform, Replica, RequestLog, UnitOfWork } from "../platform/module.ts";
import { Transaction } from "../platform/transaction.ts";
import { CommandBus } from "./command_bus.ts";
import { BillOrder, CancelOrder, PlaceOrder, RefundOrder } from "./handlers.ts";
import { OrderQueries } from "./order_queries.ts";
import { Outbox } from "./outbox.ts";
import { Inventory, Ledger, Notices, Orders } from "./tables.ts";

const scoped = { lifetime: UnitOfWork };

const handlers = props({
  placeOrder: lazyAsync(PlaceOrder),
  cancelOrder: lazyAsync(CancelOrder),
  billOrder: lazyAsync(BillOrder),
  refundOrder: lazyAsync(RefundOrder),
});

export const orders: Module = (rc) =>
  rc.include(platform)
    .setManifest(CommandBus, [handlers, lazyAsync(Transaction)], scoped)
    .setManifest(PlaceOrder, [Orders, Inventory, Outbox, RequestLog], scoped)
    .setManifest(CancelOrder, [Orders, Inventory, Outbox], scoped)
    .setManifest(BillOrder, [Orders, Ledger, Notices], scoped)
    .setManifest(RefundOrder, [Orders, Ledger, Notices], scoped)
    .setManifest(Orders, [Transaction], scoped)
    .setManifest(Inventory, [Transaction], scoped)
    .setManifest(Ledger, [Transaction], scoped)
    .setManifest(Notices, [Transaction], scoped)
    .setManifest(Outbox, [Transaction], scoped)
    .setManifest(OrderQueries, [Replica]);
