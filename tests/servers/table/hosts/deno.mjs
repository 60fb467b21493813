import { createApp } from "../web_app.mjs";

const [folder, upstream] = Deno.args;

/** As the file server of Deno's standard library does it. */
async function file(name, request) {
  const opened = await Deno.open(`${folder}/${name}`);
  const { size } = await opened.stat();
  const range = /bytes=(\d+)-$/.exec(request.headers.get("range"));
  const first = await opened.seek(Number(range?.[1] ?? 0), Deno.SeekMode.Start);
  const headers = range ? { "content-range": `bytes ${first}-${size - 1}/${size}` } : {};
  return new Response(opened.readable, { status: range ? 206 : 200, headers });
}

const responses = {
  "rows-iterable": (visit) => new Response(visit.rows()),
};
const onListen = ({ port }) => console.log(JSON.stringify({ port }));
Deno.serve({ hostname: "127.0.0.1", port: 0, onListen }, createApp({ upstream, file, responses }));
