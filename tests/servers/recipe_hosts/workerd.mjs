import "./journal.mjs";

export { default } from "compiled/manual/worker.js";
