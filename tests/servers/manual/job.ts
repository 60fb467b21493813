import { withScope } from "@rulewire/inject";
import { Orders } from "../app.ts";
import { openScope, storage } from "./wiring.ts";

type Job = { id: string; order: number };
const inJob = withScope((job: Job) => openScope(job.id), { storage });

// Give it to a queue's worker, or call it from a timer.
export const ship = inJob((scope, job) => scope.get(Orders).ship(job.order));
