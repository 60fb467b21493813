// The commonest slips. tools/checks/compilers.mjs looks for the words after "says:" in the first
// line of each error.
// deno-lint-ignore-file require-await
import { type Container, conventionRule, defineScope, get, lazy } from "../../mod.ts";
import { type RuleConfig, token, useAsyncFactory, useFactory, useInstance } from "../../mod.ts";
import { Clock, Config, Disk, Host, Mailer, Port, Smtp, Store } from "./classes.ts";

declare const rc: RuleConfig;
declare const container: Container;

// A key or a dependency in place of a rule.
// @ts-expect-error says: a class is not a rule: write get(TheClass)
rc.setRule(Mailer, Smtp);
// @ts-expect-error says: a class is not a rule: write get(TheClass)
rc.addRule(Store, Disk);
// @ts-expect-error says: a class is not a rule: write get(TheClass)
rc.setRule("store", Store);
// @ts-expect-error says: a class is not a rule: write get(TheClass)
rc.setRule("config", Config);
// @ts-expect-error says: a token is not a rule: write get(TheToken)
rc.setRule(String, Host);
// @ts-expect-error says: write useFactory((value) => value, [dependency])
rc.setRule(token<() => Clock>("Later"), lazy(Clock));

// A value in place of a rule.
// @ts-expect-error says: a value is not a rule: write useInstance(value)
rc.setRule(Port, 3000);
// @ts-expect-error says: a value is not a rule: write useInstance(value)
rc.addRule(Host, "localhost");
// @ts-expect-error says: a value is not a rule: write useInstance(value)
rc.setRule(Clock, new Clock());
// @ts-expect-error says: a value is not a rule: write useInstance(value)
rc.setRule(token<{ port: number }>("Options"), { port: 3000 });
// @ts-expect-error says: a value is not a rule: write useInstance(value)
rc.setRule(token<() => number>("Now"), Date.now);

// A promise where none is awaited.
// @ts-expect-error says: write useAsyncFactory(async () => value, [])
rc.setRule(Port, async () => 3000);
// @ts-expect-error says: write useAsyncFactory(async () => value, [])
rc.addRule(Mailer, async (c) => new Smtp(c.get(Host)));
// @ts-expect-error says: write useAsyncFactory(async () => value, [])
rc.setRule(token<{ name: string }>("User"), async () => ({ name: "root" }));
// @ts-expect-error says: write useAsyncFactory(async () => value, [])
rc.setRule(Port, useFactory(async () => 3000, []));
// @ts-expect-error says: write useAsyncFactory(async () => value, [])
rc.setRule(Port, Promise.resolve(3000));
// @ts-expect-error says: not a promise of it: await in useAsyncFactory or initAsync
rc.wrapRule(Port, async (_, port) => port);

// A rule of the right shape is not told to change its shape.
// @ts-expect-error says: the rule must give a value of the key's type
rc.setRule(Port, () => "3000");
// @ts-expect-error says: the rule must give a value of the key's type
rc.setRule(Mailer, get(Clock));

// A token's default and a convention get all the cures at once.
// @ts-expect-error says: write useInstance(value)
token<number>("Port", { default: 3000 });
// @ts-expect-error says: get(TheClass)
token("Mailer", { default: Smtp });
// @ts-expect-error says: useAsyncFactory(async () => value, [])
token<number>("Port", { default: async () => 3000 });
// @ts-expect-error says: get(TheClass)
conventionRule(() => Smtp);

// A scope's inputs.
const PerCall = defineScope("call", [Clock, Port]);
// @ts-expect-error says: pass one value for each key that defineScope lists, in order
container.createScope(PerCall);
// @ts-expect-error says: [Clock, number]
container.createScope(PerCall, new Clock());
// @ts-expect-error says: pass one value for each key that defineScope lists, in order
container.createScope(PerCall, 80, new Clock());
// @ts-expect-error says: pass one value for each key that defineScope lists, in order
container.createScope(defineScope("step"), 80);
// @ts-expect-error says: pass a value for the key that defineScope lists
container.scopeFor(defineScope("clock", [Clock]), new Date());
// @ts-expect-error says: write createScope
container.scopeFor(PerCall, new Clock());

// The cures compile.
rc.setRule(Mailer, get(Smtp)).setRule(String, get(Host)).setRule(Port, useInstance(3000));
rc.setRule(token<() => Clock>("Later"), useFactory((value) => value, [lazy(Clock)]));
rc.setRule(Port, useAsyncFactory(async () => 3000, []));
token<number>("Port", { default: useAsyncFactory(async () => 3000, []) });
