// `deno check` is the test here.
import { assertType, type IsExact } from "@std/testing/types";
import { all, conventionRule, generalTransformRule, get, optional, paramName } from "../../mod.ts";
import { type RuleConfig, token, useAssistedConstructor, useAsyncFactory } from "../../mod.ts";
import { useConstructor, useFactory, useInstance, usePerKey } from "../../mod.ts";
import { useSoleConstructor, withParamNames, withParams } from "../../mod.ts";
import { Clock, Config, Disk, Host, LoudSmtp, Mailer, Mode, Parser, Port } from "./classes.ts";
import { Settings, Signup, Smtp, Store } from "./classes.ts";

declare const rc: RuleConfig;

rc.setRule(Host, () => "localhost").setRule(Number, (c) => c.get(Port)).setRule("name", () => 1);
rc.setRule(Mailer, get(Smtp)).setRule(Store, get(Disk)).setRule(Config, Config.load);
rc.setRule(Mailer, useSoleConstructor(LoudSmtp)).addRule(Port, useInstance(80));
rc.setRule(token<"fast" | "safe">("Mode"), useInstance("fast"));
rc.setRule(token<"fast" | "safe">("Mode", { default: () => "safe" }), () => "fast");
rc.setRule(token<() => number>("Now"), useInstance(Date.now));

// A lambda's literals need no cast. For those inside a helper, see also inference.ts.
rc.setRule(Settings, () => ({ mode: "fast", range: [1, "a"], on: (code) => code.toFixed() }));
rc.setRule(Settings, () => ({ mode: "fast", range: [1, "a"], on() {} }));
rc.setRule(Settings, (c) => ({ mode: c.get(Mode), range: [2, "a"], on() {} }));
rc.setRule(Settings, useInstance<Settings>({ mode: "safe", range: [2, "a"], on() {} }));
rc.setRule(Settings, useFactory((): Settings => ({ mode: "safe", range: [2, "a"], on() {} }), []));
rc.setRule(Mode, useFactory(() => "fast" as const, [])).setRule(token<1 | 2>("Level"), () => 1);
rc.setRule(Mode, useFactory((host) => host ? "fast" : "safe", [Host]));
rc.wrapRule(Mode, () => "safe").wrapRule(Settings, (_, inner) => ({ ...inner, mode: "safe" }));
rc.setRule(token<{ mode: "fast" }>("Plain"), () => ({ mode: "fast" }));
rc.setRule(token<[string, number]>("Pair"), () => ["a", 1]);
rc.setRule(token<Map<string, number>>("Counts"), () => new Map());
// @ts-expect-error there is no such mode
rc.setRule(Mode, () => "slow");
// @ts-expect-error a number is no string
rc.setRule(Host, () => 1);
// @ts-expect-error a promise is no string
rc.setRule(Host, () => Promise.resolve("localhost"));
// @ts-expect-error a string is no number
rc.addRule(Port, useInstance("80"));
// @ts-expect-error with strictNullChecks: it may be undefined
rc.setRule(Port, (c) => c.get(optional(Port)));
// @ts-expect-error a clock is no mailer
rc.setRule(Mailer, get(Clock));
// @ts-expect-error a base class is not its subclass
rc.setRule(LoudSmtp, useSoleConstructor(Smtp));
// @ts-expect-error a class is no rule
rc.setRule(Mailer, Smtp);
// @ts-expect-error it is abstract
rc.setRule(Store, useSoleConstructor(Store));
// @ts-expect-error the default is no number
token<number>("Port", { default: () => "80" });

rc.setRule(Parser, useConstructor(Parser, withParams(Host, Port)));
rc.setRule(
  Mailer,
  useConstructor(Smtp, withParams(String), withParamNames(paramName(Host, String))),
);
// @ts-expect-error it fits no overload
useConstructor(Parser, withParams(Port));
// @ts-expect-error its constructor is private
useConstructor(Config, withParams(Boolean));
// @ts-expect-error the token is no string
paramName(Port, String);

rc.setRule(
  Mailer,
  useFactory((host, port, mailers) => {
    assertType<
      IsExact<[typeof host, typeof port, typeof mailers], [string, number | undefined, Mailer[]]>
    >(true);
    return new Smtp(host, port);
  }, [Host, optional(Port), all(Mailer)]),
);
rc.setRule(Mailer, useAsyncFactory((host) => Promise.resolve(new Smtp(host)), [Host]));
// @ts-expect-error the function takes a string
useFactory((host: string) => host, [Port]);
// @ts-expect-error a dependency is missing
useFactory((host: string) => host, []);
// @ts-expect-error only useAsyncFactory is awaited
rc.setRule(Port, useFactory(() => Promise.resolve(80), []));
// @ts-expect-error it gives a number
rc.setRule(Host, useAsyncFactory(() => Promise.resolve(80), []));

rc.setRule(token<(clock: Clock) => Signup>("A"), useAssistedConstructor(Signup, [Mailer]));
rc.setRule(token<(port?: number) => Mailer>("B"), useAssistedConstructor(Smtp, [Host]));
// @ts-expect-error a clock remains, not a string
rc.setRule(token<(name: string) => Signup>("C"), useAssistedConstructor(Signup, [Mailer]));
// @ts-expect-error the mailer comes first
useAssistedConstructor(Signup, [Clock]);

const MailerFor = token<(host: string) => Mailer>("MailerFor");
rc.setRule(MailerFor, usePerKey((host, port) => new Smtp(host, port), [Port]));
// @ts-expect-error the key is a string
rc.setRule(MailerFor, usePerKey((port: number) => new Smtp("localhost", port), []));

rc.wrapRule(Mailer, (_, inner) => ({ send: (to) => inner.send(to.trim()) }));
// @ts-expect-error a wrapper has the key's type
rc.wrapRule(Mailer, () => new Clock());

rc.setTransformRule(Smtp, (_, smtp) => assertType<IsExact<typeof smtp, Smtp>>(true));
rc.setTransformRule("named", Host, (_, host) => assertType<IsExact<typeof host, string>>(true));
rc.setGeneralTransformRule(generalTransformRule(
  (_, instance): instance is Clock => instance instanceof Clock,
  (_, clock) => assertType<IsExact<typeof clock, Clock>>(true),
));
rc.setGeneralRule(conventionRule((c, key) => c.nameOf(key) === "a" ? get(Clock) : undefined));
rc.setGeneralRule(
  conventionRule((_, key) => key === Host ? () => "a" : key === Port ? get(Clock) : undefined),
);
// @ts-expect-error a convention cannot build
conventionRule((c) => c.get(Clock));
// @ts-expect-error a rule for one key is no general rule
rc.setGeneralRule(get(Clock));
