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
  readonly body: Body | null;
  readonly bodyUsed: boolean;
}

export interface Controller {
  enqueue(chunk: unknown): void;
  close(): void;
  error(reason: unknown): void;
}

interface Source {
  start(controller: Controller): void;
  pull(controller: Controller): Promise<void>;
  cancel(reason: unknown): Promise<void>;
}

interface WebPlatform {
  Response: new (body: unknown, init: WebResponse) => WebResponse;
  ReadableStream: new (source: Source, strategy: { highWaterMark: number }) => Body;
  setTimeout(callback: () => void): unknown;
}

export const web = globalThis as unknown as WebPlatform;

/** Not `instanceof`: some servers replace the global class, and `fetch` goes on using the old one. */
export function isWebResponse(value: unknown): value is WebResponse {
  return (value as { [Symbol.toStringTag]?: unknown } | null)?.[Symbol.toStringTag] === "Response";
}
