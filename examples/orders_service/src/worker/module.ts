import { abortSignal, scopeOpener, token, useFactory } from "@rulewire/inject";
import type { Module, Scope } from "@rulewire/inject";
import { CommandBus } from "../orders/command_bus.ts";
import { orders } from "../orders/module.ts";
import { Outbox } from "../orders/outbox.ts";
import { Config, Log, platform, Primary, RequestLog, UnitOfWork } from "../platform/module.ts";
import { Transaction } from "../platform/transaction.ts";
import { OutboxJob } from "./outbox_job.ts";
import { OutboxWorker, type RunJob } from "./outbox_worker.ts";
import { Retries } from "./retries.ts";

export const JobRunner = token<RunJob>("JobRunner");

function createJobRunner(openScope: (requestId: string) => Scope): RunJob {
  return async (requestId) => {
    await using scope = openScope(requestId);
    const job = await scope.getAsync(OutboxJob);
    return await job.run();
  };
}

export const worker: Module = (rc) =>
  rc.include(platform, orders)
    .setManifest(OutboxWorker, [JobRunner, Config, Log, abortSignal()], {
      start: (it) => it.begin(),
      stop: (it) => it.drain(),
    })
    .setRule(JobRunner, useFactory(createJobRunner, [scopeOpener(UnitOfWork)]))
    .setManifest(OutboxJob, [Outbox, CommandBus, Transaction, Retries, RequestLog], {
      lifetime: UnitOfWork,
    })
    .setManifest(Retries, [Primary]);
