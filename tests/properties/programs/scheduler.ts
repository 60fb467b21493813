// Lets a random program decide when each async factory, hook and disposer ends, and when time
// passes. It uses no real timer.
import { fakeClock } from "../../support/clock.ts";

/** More turns of the microtask queue than the container takes between two things a test can see. */
const QUIET_TURNS = 40;

/** Holds up one async factory, hook or disposer until it is opened. */
class Gate {
  #clock;
  #resolve;
  #openedAt;
  opened = new Promise((resolve) => this.#resolve = resolve);
  deadline;

  constructor(clock, deadline) {
    this.#clock = clock;
    this.deadline = deadline;
  }

  get isOpen() {
    return this.#openedAt !== undefined;
  }

  /** Whether it was still shut at its time limit. */
  get isOverdue() {
    return (this.#openedAt ?? this.#clock.now) >= this.deadline;
  }

  /** Whether the container has reason to wait for it. */
  get isAwaited() {
    return !this.isOpen && !this.isOverdue;
  }

  open() {
    this.#openedAt ??= this.#clock.now;
    this.#resolve();
  }
}

export class Scheduler {
  /** What has happened, in order. */
  log = [];
  /** The operations that have not settled. */
  unsettled = new Set();
  clock = fakeClock(() => this.idle());
  #gates = [];

  note(...words) {
    this.log.push(words.join(" "));
  }

  /** @param deadline When the container is to give up the work behind the gate. */
  createGate(deadline) {
    const gate = new Gate(this.clock, deadline);
    this.#gates.push(gate);
    return gate;
  }

  /** Opens one of the gates that are shut, and tells whether there was one. */
  open(choice, isEligible = (_gate) => true) {
    this.#gates = this.#gates.filter(({ isOpen }) => !isOpen);
    const gates = this.#gates.filter(isEligible);
    gates[choice % gates.length]?.open();
    return gates.length > 0;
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

  /** Opens every eligible gate, and those that come of that. What is unsettled afterwards hangs. */
  async drain(choice = 0, isEligible?) {
    for (let patience = 20; patience > 0; patience--) {
      do await this.idle(); while (this.open(choice, isEligible));
      if (this.unsettled.size === 0) return;
    }
  }

  [Symbol.dispose]() {
    this.clock[Symbol.dispose]();
  }
}
