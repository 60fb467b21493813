// The application under test, as a user would write it.
import { buildContainer, token } from "@rulewire/inject";

export interface Mailer {
  send(to: string): void;
}
export const Mailer = token<Mailer>("Mailer");

export class SmtpMailer implements Mailer {
  closed = false;

  send(): void {
    throw new Error("A test must not send mail");
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await Promise.resolve();
    this.closed = true;
  }
}

export class Signup {
  constructor(readonly mailer: Mailer) {}

  register(address: string): void {
    this.mailer.send(address);
  }
}

export const app = buildContainer().apply((rc) =>
  rc.setManifest(Signup, [Mailer]).setRule(Mailer, () => new SmtpMailer())
);
