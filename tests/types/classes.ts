// The classes and tokens that the tests of what must compile are written against.
import { token } from "../../mod.ts";

export interface Mailer {
  send(to: string): void;
}
export const Mailer = token<Mailer>("Mailer");
export const Host = token<string>("Host");
export const Port = token<number>("Port");
export const Mode = token<"fast" | "safe">("Mode");
export interface Settings {
  mode: "fast" | "safe";
  range: [1 | 2, string];
  on(code: number): void;
}
export const Settings = token<Settings>("Settings");

export class Clock {
  now = Date.now;
}
export class Smtp implements Mailer {
  constructor(readonly host: string, readonly port?: number) {}
  send(): void {}
}
export class LoudSmtp extends Smtp {
  loud = true;
}
export class Signup {
  constructor(readonly mailer: Mailer, readonly clock: Clock) {}
}
export class Parser {
  constructor();
  constructor(clock: Clock);
  constructor(host: string, port: number);
  constructor(readonly first?: Clock | string, readonly port?: number) {}
}
export class Box<T> {
  constructor(readonly content: T) {}
}
export class Outbox<T extends Mailer> {
  constructor(readonly mailer: T) {}
}
export abstract class Store {
  abstract load(): string;
}
export class Disk extends Store {
  load(): string {
    return "disk";
  }
}
export class Config {
  private constructor(readonly debug: boolean) {}
  static load(): Config {
    return new Config(false);
  }
}
