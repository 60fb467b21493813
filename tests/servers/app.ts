// The classes behind the recipes of docs/servers.md. They tell the tests what happened to them.
import { EventEmitter } from "node:events";
import { setImmediate as nextTurn } from "node:timers/promises";

/** Emits `log` with a request's id and a message. */
export const journal: EventEmitter = new EventEmitter();

/** What a streamed body waits for after each row. */
export const pace = { wait: (): Promise<unknown> => nextTurn() };

export class Logger {
  constructor(readonly requestId: () => string) {}

  log(message: string): void {
    journal.emit("log", this.requestId(), message);
  }
}

export class Transaction {
  user: string | undefined;
  #open = true;

  constructor(readonly logger: Logger) {
    logger.log("begin");
  }

  read(row: number): string {
    if (!this.#open) throw new Error("The transaction has ended");
    this.logger.log("read");
    return `order ${row}\n`;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.#open = false;
    await new Promise((resolve) => setTimeout(resolve, 10));
    this.logger.log("end");
  }
}

export class Orders {
  constructor(readonly transaction: Transaction) {}

  async *export(): AsyncGenerator<Uint8Array> {
    for (const row of [1, 2, 3]) {
      yield new TextEncoder().encode(this.transaction.read(row));
      await pace.wait();
    }
  }

  async ship(id: number): Promise<string> {
    await nextTurn();
    if (id < 0) throw new Error("No such order");
    return this.transaction.read(id);
  }
}
