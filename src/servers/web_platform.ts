// The little that is used of the web's globals, whose types the library is compiled without.

export type Chunk = { done: true; value?: undefined } | { done: false; value: unknown };

export interface Reader {
  read(): Promise<Chunk>;
  cancel(reason?: unknown): Promise<void>;
  releaseLock(): void;
}

export interface Body {
  readonly locked: boolean;
  getReader(options?: { mode: "byob" }): Reader;
  cancel(): Promise<void>;
}

export interface WebResponse {
  readonly status: number;
  readonly statusText: string;
  readonly headers: unknown;
  readonly url: string;
  readonly redirected: boolean;
  readonly body: Body | null;
  readonly bodyUsed: boolean;
  clone(): WebResponse;
  arrayBuffer(): Promise<unknown>;
}

export interface Controller {
  enqueue(chunk: unknown): void;
  close(): void;
  error(reason: unknown): void;
}

interface Source {
  /** Only workerd reads it, and sends it as `Content-Length`. */
  readonly expectedLength: bigint | undefined;
  start(controller: Controller): void;
  pull(controller: Controller): Promise<void>;
  cancel(reason: unknown): Promise<void>;
}

interface WebPlatform {
  Response: new (body: unknown, init?: Partial<WebResponse>) => WebResponse;
  ReadableStream: {
    new (source?: Source, strategy?: { highWaterMark: number }): Body;
    prototype: Body;
  };
  setTimeout(callback: () => void): unknown;
}

export const web = globalThis as unknown as WebPlatform;

/** Not `instanceof`: some servers replace the global classes, and `fetch` keeps the old ones. */
function hasTag(value: unknown, tag: string): boolean {
  return (value as { [Symbol.toStringTag]?: unknown } | null)?.[Symbol.toStringTag] === tag;
}

export function isWebRequest(value: unknown): boolean {
  return hasTag(value, "Request");
}

export function isWebResponse(value: unknown): value is WebResponse {
  return hasTag(value, "Response");
}

/** Whether it is a `ReadableStream` that nobody is reading. */
export function isUnlockedStream(value: unknown): value is Body {
  const stream = value as Partial<Body> | null | undefined;
  return typeof stream?.getReader === "function" && !stream.locked;
}

/** Files and fetched bodies are byte streams on most platforms. Generators are not. */
export function isByteStream(body: Body): boolean {
  try {
    body.getReader({ mode: "byob" }).releaseLock();
    return true;
  } catch {
    return false;
  }
}

/** Runs `action` once all that is under way and needs no timer or input has happened. */
export function inNextTurn(action: () => unknown): void {
  web.setTimeout(action);
}

export function ignore(): void {}
