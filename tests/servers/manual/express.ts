import { withScope } from "@rulewire/inject";
import express, { type Request } from "express";
import { pipeline } from "node:stream/promises";
import { Orders } from "../app.ts";
import { openScope, storage } from "./wiring.ts";

const inRequest = withScope((req: Request) => openScope(req.get("x-request-id")), { storage });

export const app = express();
app.get("/orders", inRequest((scope, _req, res) => pipeline(scope.get(Orders).export(), res)));
