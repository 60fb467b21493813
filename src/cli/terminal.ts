import { Console } from "node:console";
import process from "node:process";
import { codeOf, messageOf } from "./usage_error.ts";

/** Control characters but tab and line feed, and the marks that reorder text around them. */
const CONTROLS = /(?![\t\n])[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;

const COLOURS = { red: 31, green: 32, yellow: 33 };

/** A colour for a whole piece of output. */
export type Colour = keyof typeof COLOURS;

/** Spells out as `\u001b` whatever a terminal would obey instead of showing. */
export function escapeControls(text: string): string {
  return text.replace(CONTROLS, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

type Stream = typeof process.stdout | typeof process.stderr;

class Output {
  readonly #stream: Stream;
  /** Kept from the start, since {@link reserveStdout} replaces the stream's own. */
  readonly #write: Stream["write"];
  #written: Promise<unknown> = Promise.resolve();

  constructor(stream: Stream) {
    this.#stream = stream;
    this.#write = stream.write.bind(stream);
    // Failures are read from each write. Without a listener they would also crash the process.
    stream.on("error", () => {});
  }

  line(text: string, colour?: Colour): void {
    const safe = escapeControls(text.replaceAll("\r\n", "\n"));
    const { env } = process;
    const coloured = colour && this.#stream.isTTY && !env.NO_COLOR && env.TERM !== "dumb";
    this.#send(coloured ? `\x1b[${COLOURS[colour]}m${safe}\x1b[39m\n` : `${safe}\n`);
  }

  #send(text: string): void {
    // Node passes a failure to the callback, and Deno may throw it.
    const outcome = new Promise((resolve) => this.#write(text, resolve)).catch((error) => error);
    this.#written = this.#written.then((failure) => failure ?? outcome);
  }

  /** Waits for every write, and returns the first failure. */
  async flush(): Promise<unknown> {
    // This queues behind whatever a user's code wrote too.
    this.#send("");
    const failure = await this.#written;
    // A reader that has seen enough, such as `head`, is no failure.
    return codeOf(failure) === "EPIPE" ? undefined : failure;
  }
}

const stdout = new Output(process.stdout);
const stderr = new Output(process.stderr);

/** Writes a line to standard output, with control characters escaped. Only a terminal gets colour. */
export function print(text: string, colour?: Colour): void {
  stdout.line(text, colour);
}

/** Like {@link print}, to standard error. */
export function printError(text: string, colour?: Colour): void {
  stderr.line(text, colour);
}

/** Sends what anyone but {@link print} logs to standard error, where it cannot spoil a graph. */
export function reserveStdout(): void {
  process.stdout.write = process.stderr.write.bind(process.stderr);
  Object.assign(console, new Console(process.stderr));
}

/**
 * Waits until all output has left the process, as exiting sooner would cut a pipe short.
 * Says so, and returns `false`, if some was lost.
 */
export async function flush(): Promise<boolean> {
  const failure = await stdout.flush();
  if (failure) printError(`Cannot write to standard output: ${messageOf(failure)}`);
  await stderr.flush();
  return !failure;
}
