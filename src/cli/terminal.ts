import process from "node:process";

/** Control characters but tab and line feed, and the marks that reorder text around them. */
const CONTROLS = /(?![\t\n])[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;

const COLOURS = { red: 31, green: 32, yellow: 33 };

/** A colour for a whole piece of output. */
export type Colour = keyof typeof COLOURS;

/** Spells out as `\u001b` whatever a terminal would obey instead of showing. */
export function escapeControls(text: string): string {
  return text.replace(CONTROLS, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

function write(
  stream: typeof process.stdout | typeof process.stderr,
  text: string,
  colour?: Colour,
) {
  const safe = escapeControls(text.replaceAll("\r\n", "\n"));
  const coloured = colour && stream.isTTY && !process.env.NO_COLOR && process.env.TERM !== "dumb";
  stream.write(coloured ? `\x1b[${COLOURS[colour]}m${safe}\x1b[39m\n` : `${safe}\n`);
}

/** Writes a line to standard output, with control characters escaped. Only a terminal gets colour. */
export function print(text: string, colour?: Colour): void {
  write(process.stdout, text, colour);
}

/** Like {@link print}, to standard error. */
export function printError(text: string, colour?: Colour): void {
  write(process.stderr, text, colour);
}

/** Waits until all output has left the process: exiting sooner would cut a pipe short. */
export async function flush(): Promise<void> {
  for (const stream of [process.stdout, process.stderr]) {
    await new Promise((resolve) => stream.write("", resolve));
  }
}
