// Lets a random program decide when each async factory, hook and disposer ends. It uses no timer.

/** More turns of the microtask queue than the container takes between two things a test can see. */
const QUIET_TURNS = 40;

export class Scheduler {
  /** What has happened, in order. */
  log = [];
  /** The names of the operations that have not settled. */
  unsettled = new Set();
  #gates = [];

  note(...words) {
    this.log.push(words.join(" "));
  }

  /** A promise that stays pending until `open` picks it. */
  wait() {
    return new Promise((resolve) => this.#gates.push(resolve));
  }

  open(choice) {
    this.#gates.splice(choice % this.#gates.length, 1)[0]?.();
  }

  async pass(turns) {
    while (turns-- > 0) await undefined;
  }

  /** Lets everything run that does not wait for a gate. */
  async idle() {
    let seen;
    do {
      seen = this.log.length;
      await this.pass(QUIET_TURNS);
    } while (seen !== this.log.length);
  }

  /** Opens every gate, and those that come of that. What is unsettled afterwards hangs. */
  async drain(choice = 0) {
    for (let patience = 20; patience > 0; patience--) {
      for (await this.idle(); this.#gates.length > 0; await this.idle()) this.open(choice);
      if (this.unsettled.size === 0) return;
    }
  }
}
