// Writes a warning.
import { drawPath, type PathEntry, pathOf, toMessage } from "../../errors/failure.ts";
import type { Warning, WarningCode } from "../types.ts";

export function warning(
  code: WarningCode,
  problem: string,
  trail: PathEntry[],
  cure: string,
): Warning {
  const lines = [`${problem} [${code}]`, ...drawPath(trail, code === "kept-default"), cure];
  return { code, path: pathOf(trail), message: toMessage(lines) };
}

export function inModule(module: string | undefined): string {
  return module ? ` in module "${module}"` : "";
}
