import { withScope } from "@rulewire/inject";
import express, { type Request, type Response } from "express";
import { pipeline } from "node:stream/promises";
import { Orders, Transaction } from "../app.ts";
import { openScope, storage } from "./wiring.ts";

const open = (req: Request, res: Response) =>
  res.locals.scope ??= openScope(req.get("x-request-id"));
const inRequest = withScope(open, { storage });

export const app = express();
app.use(inRequest((scope, req, _res, next) => {
  scope.get(Transaction).user = req.get("x-user");
  next();
}));
app.get("/orders", inRequest((scope, _req, res) => pipeline(scope.get(Orders).export(), res)));
