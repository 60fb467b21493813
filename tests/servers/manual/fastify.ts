import { withScope } from "@rulewire/inject";
import Fastify, { type FastifyRequest } from "fastify";
import { Readable } from "node:stream";
import { Orders } from "../app.ts";
import { openScope, storage } from "./wiring.ts";

const inRequest = withScope((request: FastifyRequest) => openScope(request.id), { storage });

export const app = Fastify({ requestIdHeader: "x-request-id" });
app.get("/orders", inRequest((scope) => Readable.from(scope.get(Orders).export())));
