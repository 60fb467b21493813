// `build`, `injectInto`, `isolate`, and what stands in where nothing is registered.
import { assertType, type IsExact } from "@std/testing/types";
import { type Container, injectInto, isolate, optional, paramName } from "../../mod.ts";
import { type Scope, token } from "../../mod.ts";
import { Clock, Host, LoudSmtp, Mailer, Port, Signup, Smtp, Store } from "./classes.ts";

declare const container: Container;
declare const scope: Scope;

const made = {
  token: container.build(Mailer),
  abstract: scope.build(Store),
  injected: injectInto(scope, Mailer, new LoudSmtp("a")),
  named: injectInto(container, "widget", new Clock()),
  fork: isolate(container, Signup, { fake: () => ({}), keep: [Clock, Host, "name"] }),
};
assertType<
  IsExact<
    typeof made,
    { token: Mailer; abstract: Store; injected: LoudSmtp; named: Clock; fork: Container }
  >
>(true);

// @ts-expect-error the object is not of the key's type
injectInto(container, Mailer, new Clock());
// @ts-expect-error it needs a way to make fakes
isolate(container, Signup, { keep: [Clock] });
// @ts-expect-error a scope cannot be forked
isolate(scope, Signup, { fake: () => ({}) });

paramName(optional("host"), String);
paramName(optional(Host), String, 2);
// @ts-expect-error the token is of another type
paramName(optional(Port), String);

token("Smtp", { default: () => new Smtp("a"), lifetime: "transient", init: (smtp) => smtp.send() });
token<Mailer>("Mailer", { default: () => new Smtp("a"), dispose: (mailer) => mailer.send("a") });
// @ts-expect-error the hook is for another type
token<Mailer>("Mailer", { default: () => new Smtp("a"), dispose: (clock: Clock) => clock.now() });
// @ts-expect-error a default replaces nothing
token<number>("Port", { default: () => 80, override: true });
