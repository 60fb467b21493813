/**
 * A mistake that the user can fix. The command prints the message alone, with no stack trace,
 * and exits with 2, so the message must name the cure.
 */
export class UsageError extends Error {
  override name = "UsageError";
}

/** The message of anything thrown. */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The `code` of a runtime's error, such as `ENOENT`. */
export function codeOf(error: unknown): unknown {
  return (error as { code?: unknown } | null | undefined)?.code;
}
