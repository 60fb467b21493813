const DAY = 24 * 60 * 60 * 1000;

/** Counts days from today. */
export class Calendar {
  #today: Date;

  constructor(today: Date) {
    this.#today = today;
  }

  /** Negative for a day that is still to come. */
  daysSince(day: string): number {
    return Math.floor((this.#today.getTime() - Date.parse(day)) / DAY);
  }
}
