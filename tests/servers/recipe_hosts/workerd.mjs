import "./journal.mjs";

export { default } from "compiled/manual/fetch.js";
