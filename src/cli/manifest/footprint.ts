import { statSync } from "node:fs";

const POLL_MILLISECONDS = 250;

/**
 * The files and folders that one run looked at, missing ones included. It polls: unlike file
 * events, that works alike on every runtime and mount, and misses no change made during the run.
 */
export class Footprint {
  #stamps = new Map<string, string>();

  /** Call this before reading the path. */
  add(path: string): void {
    if (!this.#stamps.has(path) && !path.includes("node_modules")) {
      this.#stamps.set(path, stampOf(path));
    }
  }

  /** Resolves once any path differs from what it was when added. */
  async changed(): Promise<void> {
    do await new Promise((resolve) => setTimeout(resolve, POLL_MILLISECONDS)); while (
      [...this.#stamps].every(([path, stamp]) => stampOf(path) === stamp)
    );
  }
}

function stampOf(path: string): string {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    return stats ? `${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}` : "missing";
  } catch {
    return "unreadable";
  }
}
