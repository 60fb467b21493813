import recipe from "compiled/manual/fetch.js";
import "./journal.mjs";

const { port } = Bun.serve({ ...recipe, hostname: "127.0.0.1", port: 0 });
console.log(JSON.stringify({ port }));
