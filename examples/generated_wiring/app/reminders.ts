import type { LoanStore } from "./loans.ts";
import type { Notice } from "./notices.ts";
import type { Outbox } from "./outbox.ts";

/** Sends each member one letter with all that there is to say. */
export class Reminders {
  constructor(
    private readonly loans: LoanStore,
    private readonly notices: Notice[],
    private readonly outbox: Outbox,
  ) {}

  async send(): Promise<void> {
    for (const [member, loans] of Map.groupBy(await this.loans.open(), (loan) => loan.member)) {
      const lines = loans.flatMap((loan) => this.notices.flatMap((x) => x.about(loan) ?? []));
      if (lines.length > 0) this.outbox.send(member, lines);
    }
  }
}
