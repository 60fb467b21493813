// Tells a whole body, such as text, bytes or a blob, from a stream, and changes neither. A `Response`
// has no property for that, and its `body` getter turns every kind into a stream.
import { type Body, ignore, isByteStream, web, type WebResponse } from "./web_platform.ts";

export interface Streamed {
  readonly stream: Body | null;
  /** In bytes, where the platform would send it as `Content-Length`. */
  readonly length?: bigint | undefined;
  /** The status and headers for a copy, where reading them from the response would change them. */
  readonly init?: Partial<WebResponse>;
}

/** A "detached" body needs no watching, but may be a file or a download that is yet to be opened. */
export type BodyKind = "whole" | "detached" | Streamed;

function findSymbol(object: object, description: string): symbol | undefined {
  return Object.getOwnPropertySymbols(object).find((it) => it.description === description);
}

/** Deno's name for the Fetch standard's record of a response. `null` on other platforms. */
let denoRecord: symbol | null | undefined;

/** Tries it on a stream first, so that a new layout cannot have streams taken for whole bodies. */
function findDenoRecord(): symbol | null {
  const sample = new web.Response(new web.ReadableStream());
  const record = findSymbol(sample, "response");
  return record && Reflect.get(sample, record)?.body?.source === null ? record : null;
}

/** On Deno, the `body` getter alone takes half as long as a whole request. */
function peekOnDeno(response: WebResponse): BodyKind | undefined {
  if (denoRecord === undefined) denoRecord = findDenoRecord();
  const record = denoRecord && Reflect.get(response, denoRecord);
  // As in the standard, a body's `source` is null if it was given as a stream.
  if (record) return record.body?.source === null ? { stream: response.body } : "whole";
}

/** Hono's server for Node has its own `Response`, which sends other headers once it is looked at. */
function peekOnHonoForNode(response: WebResponse): BodyKind | undefined {
  const cache = findSymbol(response, "cache");
  const cached: unknown = cache && Reflect.get(response, cache);
  if (!Array.isArray(cached)) return;
  const [status, body, headers] = cached;
  return body?.getReader ? { stream: body, init: { status, headers } } : "whole";
}

/** On workerd, no read is answered at once, and a stream shows its length only to `console.log`. */
function peekOnWorkerd(response: WebResponse): BodyKind | undefined {
  const length = findSymbol(web.ReadableStream.prototype, "length");
  if (!length) return;
  const stream = response.body;
  return { stream, length: stream ? Reflect.get(stream, length) : undefined };
}

/**
 * Three platforms keep the answer under a symbol, and on each the standard way has a price. These
 * fields are not public, so where they are missing this gives `undefined`, and `probeBody` decides.
 */
export function peekAtBody(response: WebResponse): BodyKind | undefined {
  return peekOnDeno(response) ?? peekOnHonoForNode(response) ?? peekOnWorkerd(response);
}

/** Several times what runtimes take to give a body that is in memory, and still no real wait. */
const MICROTASKS = 32;

/** What `promise` gives with no wait for a timer or for input, and otherwise `undefined`. */
async function atOnce<T>(promise: Promise<T>): Promise<T | undefined> {
  let result: T | undefined;
  promise.then((value) => result = value, ignore);
  for (let turn = 0; turn < MICROTASKS && result === undefined; turn++) await undefined;
  return result;
}

/** Node cancels a response's body when its clone is collected, so each clone lives as long. */
const clones = /* @__PURE__ */ new WeakMap<WebResponse, WebResponse>();

/** On Node, a whole body is a byte stream that has one chunk and ends at once. */
async function endsAtOnce(response: WebResponse): Promise<BodyKind> {
  const clone = response.clone();
  clones.set(response, clone);
  const reader = clone.body!.getReader();
  const last = await atOnce(reader.read()) && await atOnce(reader.read());
  reader.cancel().catch(ignore);
  return last?.done ? "whole" : { stream: response.body };
}

/**
 * On Bun, the clone of a whole body or a file stands alone, so it can be cancelled at once. The
 * clone of a stream is a branch of a tee, whose cancellation waits for the other branch.
 */
async function hasIndependentClone(response: WebResponse): Promise<BodyKind> {
  const { body } = response.clone();
  return !body || await atOnce(body.cancel().then(() => true))
    ? "detached"
    : { stream: response.body };
}

let wholeBodiesAreByteStreams: boolean | undefined;

/** Finds the kind by the standard's means alone, on a clone. */
export function probeBody(response: WebResponse): BodyKind | Promise<BodyKind> {
  wholeBodiesAreByteStreams ??= isByteStream(new web.Response("text").body!);
  if (!wholeBodiesAreByteStreams) return hasIndependentClone(response);
  const stream = response.body;
  const isFetched = response.url !== "";
  return stream && !isFetched && isByteStream(stream) ? endsAtOnce(response) : { stream };
}
