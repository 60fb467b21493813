import { escapeControls } from "../terminal.ts";

/** A string literal for the user's text, with nothing in it that could end a line or hide. */
export function quote(text: string): string {
  return escapeControls(JSON.stringify(text));
}
