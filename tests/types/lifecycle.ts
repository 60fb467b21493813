// The start and stop hooks, `start(roots)`, `scopeOpener` and `lazyAsync`.
import { assertType, type IsExact } from "@std/testing/types";
import { all, type Container, defineScope, get, lazyAsync, optional, props } from "../../mod.ts";
import { type RuleConfig, type Scope, scopeOpener, token, useAsyncFactory } from "../../mod.ts";
import { useFactory, useSoleConstructor, withScope } from "../../mod.ts";
import { Box, Clock, Host, Mailer, Mode, Port, Smtp } from "./classes.ts";

declare const rc: RuleConfig;
declare const container: Container;
declare const scope: Scope;

// Hooks get the key's instance, go wherever `init` does, and may return anything.
rc.setManifest(Smtp, [Host], {
  start: (smtp) => assertType<IsExact<typeof smtp, Smtp>>(true),
  stop: (smtp) => Promise.resolve(smtp.host),
});
rc.setRule(Mailer, get(Smtp), {
  stop: (mailer) => assertType<IsExact<typeof mailer, Mailer>>(true),
});
rc.addRule(Mailer, useSoleConstructor(Smtp), { start: (mailer) => mailer.send("root") });
rc.setRule(Port, useAsyncFactory(() => Promise.resolve(80), []), { start: (p) => p.toFixed() });
token("Smtp", { default: () => new Smtp("a"), start: (smtp) => smtp.send(), stop: undefined });
// @ts-expect-error it has no such method
rc.setManifest(Smtp, [Host], { start: (smtp) => smtp.listen() });
// @ts-expect-error the hook is for another type
rc.addRule(Mailer, get(Smtp), { stop: (clock: Clock) => clock.now() });
// @ts-expect-error a hook is a function, not a method's name
rc.setManifest(Smtp, [Host], { start: "send" });

// `start` takes a list of keys.
const started = container.start([Smtp, Mailer, "name", Symbol("name"), all(Mailer)] as const);
assertType<IsExact<typeof started, Promise<void>>>(true);
container.start();
// @ts-expect-error one root needs a list too
container.start(Smtp);
// @ts-expect-error an instance is no key
container.start([new Clock()]);
// @ts-expect-error only a container starts
scope.start();

// An opener is typed by its kind.
const PerCall = defineScope("call", [Clock, Mode]);
const PerTick = defineScope("tick");
type OpenCall = (clock: Clock, mode: "fast" | "safe") => Scope;
const openCall = container.get(scopeOpener(PerCall));
assertType<IsExact<Parameters<typeof openCall>, [Clock, "fast" | "safe"]>>(true);
assertType<IsExact<ReturnType<typeof openCall>, Scope>>(true);
rc.setManifest(Box<OpenCall>, [scopeOpener(PerCall)]);
rc.setManifest(Box<() => Scope>, [scopeOpener(PerTick)]);
rc.setManifest(Box<{ open: OpenCall }>, [props({ open: scopeOpener(PerCall) })]);
useFactory((open) => open(new Clock(), "fast").get(Port).toFixed(), [scopeOpener(PerCall)]);
// @ts-expect-error an input is missing
openCall(new Clock());
// @ts-expect-error there is no such mode
openCall(new Clock(), "slow");
// @ts-expect-error the consumer would not pass the inputs
rc.setManifest(Box<() => Scope>, [scopeOpener(PerCall)]);
// @ts-expect-error the consumer would pass other inputs
rc.setManifest(Box<(port: number, mode: "fast") => Scope>, [scopeOpener(PerCall)]);
// @ts-expect-error it gives a function, not a scope
rc.setManifest(Box<Scope>, [scopeOpener(PerTick)]);
// @ts-expect-error a key is no kind
scopeOpener(Clock);

// It fits the `open` of `withScope`, and types the handler's arguments.
const handle = withScope(openCall)((inner, clock, mode) => {
  assertType<IsExact<[typeof inner, typeof clock], [Scope, Clock]>>(true);
  return mode;
});
handle(new Clock(), "fast");
// @ts-expect-error the handler takes the kind's inputs
handle(80, "fast");

// `lazyAsync` gives a function for a promise of what its dependency gives.
const later = {
  key: container.get(lazyAsync(Mailer)),
  list: container.get(lazyAsync(all(Port))),
  promise: container.get(lazyAsync(token<Promise<number>>("Pending"))),
};
assertType<
  IsExact<
    typeof later,
    { key: () => Promise<Mailer>; list: () => Promise<number[]>; promise: () => Promise<number> }
  >
>(true);
rc.setManifest(Box<() => Promise<Mailer>>, [lazyAsync(Smtp)]);
rc.setManifest(Box<() => Promise<Mailer>>, [lazyAsync("unchecked name")]);
// @ts-expect-error it must be awaited
rc.setManifest(Box<() => Mailer>, [lazyAsync(Mailer)]);
// @ts-expect-error it gives a clock
rc.setManifest(Box<() => Promise<Mailer>>, [lazyAsync(Clock)]);
// @ts-expect-error with strictNullChecks: there may be no mailer
rc.setManifest(Box<() => Promise<Mailer>>, [lazyAsync(optional(Mailer))]);
