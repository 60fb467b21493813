// Plain classes, which know neither React nor the container.

/** A list that tells its listeners when it grows. */
export class Feed {
  #lines: readonly string[] = [];
  readonly #listeners = new Set<() => void>();

  readonly lines = (): readonly string[] => this.#lines;

  readonly subscribe = (listener: () => void): () => void => {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  };

  add(line: string): void {
    this.#lines = [...this.#lines, line];
    for (const listener of this.#listeners) listener();
  }
}

/** What has happened in the whole application. */
export class Journal extends Feed {}

export class Room {
  readonly messages = new Feed();

  constructor(readonly name: string, private readonly journal: Journal) {}

  /** The wait stands in for a connection to a server. */
  async join(): Promise<void> {
    await new Promise((resolve) => setTimeout(resolve, 200));
    this.journal.add(`Joined ${this.name}`);
  }

  leave(): void {
    this.journal.add(`Left ${this.name} after ${this.messages.lines().length} message(s)`);
  }
}
