// Assumptions do not show in the code, so a file ends in a comment with a fingerprint of each.
import { createHash } from "node:crypto";

type Assumption = { what: string };

const TITLE = "// Assumptions already reported:";
const RECORD = /\/\/\s*Assumptions\s+already\s+reported:([\s/\da-f]*)$/;

/** Stays the same when the lines move, or the command is run from another folder. */
export function fingerprintOf({ what }: Assumption): string {
  const words = what.replace(/\S+:\d+|under \S+/g, "");
  return createHash("sha256").update(words).digest("hex").slice(0, 8);
}

/** The code, with the record of these assumptions. One a line keeps merges simple. */
export function withRecord(code: string, assumptions: Assumption[]): string {
  const lines = [...new Set(assumptions.map(fingerprintOf))].sort().map((x) => `// ${x}\n`);
  return lines.length > 0 ? `${code}\n${TITLE}\n${lines.join("")}` : code;
}

/** Takes a file apart again. Earlier releases kept no record, so all is new against their files. */
export function splitRecord(text: string): { code: string; reported: string[] } {
  const match = RECORD.exec(text);
  return { code: text.slice(0, match?.index), reported: match?.[1]?.match(/[\da-f]+/g) ?? [] };
}
