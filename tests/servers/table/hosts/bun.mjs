import { rmSync, writeFileSync } from "node:fs";
import process from "node:process";
import { createApp } from "../web_app.mjs";

const [folder, upstream] = process.argv.slice(2);

const responses = {
  "file-temporary"(visit) {
    const path = `${folder}/${crypto.randomUUID()}.txt`;
    writeFileSync(path, "x".repeat(3_000_000));
    visit.atEnd(() => rmSync(path));
    return new Response(Bun.file(path), { headers: { "content-disposition": "inline" } });
  },
  "file-slice": () => new Response(Bun.file(`${folder}/present.txt`).slice(5, 15)),
  "file-stream": () => new Response(Bun.file(`${folder}/present.txt`).stream()),
  "direct": () =>
    new Response(
      new ReadableStream({ type: "direct", pull: (out) => (out.write("hello"), out.close()) }),
    ),
  "rows-iterable": (visit) => new Response(visit.rows()),
};
const file = (name) => new Response(Bun.file(`${folder}/${name}`));
const { port } = Bun.serve({
  hostname: "127.0.0.1",
  port: 0,
  fetch: createApp({ upstream, file, responses }),
  error: () => new Response("failed", { status: 500 }),
});
console.log(JSON.stringify({ port }));
