// `deno check` is the test here. Each @ts-expect-error stands on the entry that is to blame.
import { all, consumerName, lazy, optional, overloads, props, provider } from "../../mod.ts";
import { type RuleConfig, useInstance } from "../../mod.ts";
import { Box, Clock, Config, Host, LoudSmtp, Mailer, Outbox, Parser } from "./classes.ts";
import { Port, Signup, Smtp, Store } from "./classes.ts";

declare const rc: RuleConfig;

rc.setManifest(Signup, [Mailer, Clock]);
rc.setManifest(Signup, [LoudSmtp, "unchecked name"]);
rc.setManifest(Clock, []);

// Swapped, missing, extra and wrongly typed entries.
rc.setManifest(Signup, [
  // @ts-expect-error a clock is no mailer
  Clock,
  // @ts-expect-error a mailer is no clock
  Mailer,
]);
rc.setManifest(Signup, [
  Mailer,
  // @ts-expect-error a string is no clock
  Host,
]);
// @ts-expect-error one is missing
rc.setManifest(Signup, [Mailer]);
// @ts-expect-error one too many
rc.setManifest(Signup, [Mailer, Clock, Clock]);
// @ts-expect-error it takes nothing
rc.setManifest(Clock, [Host]);
// @ts-expect-error a value needs useInstance
rc.setManifest(Smtp, [Host, 25]);

// @ts-expect-error with strictBindCallApply: a function is no class
rc.setManifest(Signup, [Mailer, () => new Clock()]);

// Primitives and optional parameters.
rc.setManifest(Smtp, [String, Number]);
rc.setManifest(Smtp, [Host]);
rc.setManifest(Smtp, [useInstance("localhost"), optional(Port)]);
rc.setManifest(Smtp, [consumerName(), optional(Number)]);
// @ts-expect-error Number is no string
rc.setManifest(Smtp, [Number]);
// @ts-expect-error the value is no string
rc.setManifest(Smtp, [useInstance(1)]);
rc.setManifest(Smtp, [
  // @ts-expect-error with strictNullChecks: the parameter is required
  optional(Host),
  Port,
]);

// The other forms.
class Forms {
  constructor(
    readonly later: () => Mailer,
    readonly list: readonly Mailer[],
    readonly options: { host: string; port?: number; mode?: "fast" | "safe" },
  ) {}
}
rc.setManifest(Forms, [lazy(Smtp), all(Mailer), props({ host: Host })]);
rc.setManifest(Forms, [
  provider(Mailer),
  all("name"),
  props({ host: "name", port: optional(Port), mode: useInstance("fast") }),
]);
rc.setManifest(Forms, [
  // @ts-expect-error it is not a function
  Mailer,
  // @ts-expect-error it is a list of clocks
  all(Clock),
  // @ts-expect-error the host is missing
  props({ port: Port }),
]);
rc.setManifest(Forms, [
  // @ts-expect-error it gives a clock
  lazy(Clock),
  // @ts-expect-error it is not a list
  Mailer,
  // @ts-expect-error the host is no string
  props({ host: Port }),
]);

// Rest parameters.
class Fanout {
  constructor(_host: string, ..._mailers: Mailer[]) {}
}
rc.setManifest(Fanout, [Host, Mailer, Smtp]);
// @ts-expect-error a clock is no mailer
rc.setManifest(Fanout, [Host, Mailer, Clock]);

// Overloaded constructors.
rc.setManifest(Parser, [Clock]);
rc.setManifest(Parser, overloads([], [Clock], [Host, Port]));
// @ts-expect-error it fits no overload
rc.setManifest(Parser, [Host]);
// @ts-expect-error it fits only the implementation
rc.setManifest(Parser, [Clock, Port]);
// @ts-expect-error the second list fits no overload
rc.setManifest(Parser, overloads([Clock], [Port, Host]));

// Inherited and generic constructors.
rc.setManifest(LoudSmtp, [Host, Port]);
// @ts-expect-error the base class takes a string
rc.setManifest(LoudSmtp, [Port]);
rc.setManifest(Box, [Clock]);
rc.setManifest(Box<Clock>, [Clock]);
// @ts-expect-error it holds a clock
rc.setManifest(Box<Clock>, [Host]);
rc.setManifest(Outbox, [Smtp]);
// @ts-expect-error it breaks the constraint
rc.setManifest(Outbox, [Clock]);

// Abstract classes and private constructors.
rc.setManifest(Store, overloads());
rc.setManifest(Config, overloads());
// @ts-expect-error it is abstract
rc.setManifest(Store, []);
// @ts-expect-error its constructor is private
rc.setManifest(Config, [Boolean]);
class App {
  constructor(readonly store: Store, readonly config: Config) {}
}
rc.setManifest(App, [Store, Config]);
// @ts-expect-error they are swapped
rc.setManifest(App, [Config, Store]);

// Hooks get the instance.
rc.setManifest(Smtp, [Host], { init: (smtp) => smtp.send(), lifetime: "transient" });
// @ts-expect-error it has no such method
rc.setManifest(Smtp, [Host], { dispose: (smtp) => smtp.close() });
// @ts-expect-error a scope's kind comes from defineScope
rc.setManifest(Smtp, [Host], { lifetime: "request" });
