import type { Calendar } from "./calendar.ts";
import type { Loan } from "./loans.ts";

/** One reason to write to a member. */
export interface Notice {
  /** What to tell the member about this loan, if anything. */
  about(loan: Loan): string | undefined;
}

/** Warns a few days ahead. */
export class DueSoon implements Notice {
  constructor(private readonly calendar: Calendar, private readonly daysAhead = 3) {}

  about({ title, due }: Loan): string | undefined {
    const daysLeft = -this.calendar.daysSince(due);
    return daysLeft >= 0 && daysLeft <= this.daysAhead ? `${title} is due on ${due}.` : undefined;
  }
}

/** Names the fine so far. */
export class Overdue implements Notice {
  constructor(private readonly options: { calendar: Calendar; centsPerDay: number }) {}

  about({ title, due }: Loan): string | undefined {
    const daysLate = this.options.calendar.daysSince(due);
    if (daysLate <= 0) return undefined;
    const fine = (daysLate * this.options.centsPerDay / 100).toFixed(2);
    return `${title} was due on ${due}. The fine is now ${fine}.`;
  }
}
