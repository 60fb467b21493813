/** Takes letters to members. */
export abstract class Outbox {
  abstract send(member: string, lines: string[]): void;
}

/** Prints the letters. */
export class ConsoleOutbox extends Outbox {
  send(member: string, lines: string[]): void {
    console.log([`To ${member}:`, ...lines].join("\n  "));
  }
}
