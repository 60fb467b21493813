// The commonest slips. tools/checks/compilers.mjs looks for the words after "says:" in the first
// line of each error.
// deno-lint-ignore-file require-await
import { type Container, conventionRule, defineScope, get, lazy } from "../../mod.ts";
import { type RuleConfig, token, useAsyncFactory, useFactory, useInstance } from "../../mod.ts";
import { lazyAsync, overloads, props, provider, useAssistedConstructor } from "../../mod.ts";
import { useAsyncPerKey, usePerKey, withParams } from "../../mod.ts";
import { Box, Clock, Config, Disk, Host, Mailer, Parser, Port } from "./classes.ts";
import { Signup, Smtp, Store } from "./classes.ts";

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

// A value in place of a dependency.
class Server {
  constructor(readonly options: { port: number }, readonly onError?: () => void) {}
}
const options = { port: 80 };
// @ts-expect-error says: write useInstance(value) for a value, or props({ name: Key })
rc.setManifest(Server, [{ port: 80 }]);
// @ts-expect-error says: props({ name: Key }) for an object of keys
rc.setManifest(Server, [{ port: Port }]);
// @ts-expect-error says: write useInstance(value)
rc.setManifest(Server, [options]);
// @ts-expect-error says: write useInstance(value)
rc.setManifest(Box<{ name: string }>, [{ name: "a token has a name too" }]);
// @ts-expect-error says: write useInstance(value)
rc.setManifest(Box<number[]>, [[80, 443]]);
// @ts-expect-error says: write useInstance(value)
rc.setManifest(Box<boolean>, [true]);
// @ts-expect-error says: write useInstance(value)
rc.setManifest(Parser, [new Clock()]);
rc.setManifest(Smtp, [
  Host,
  // @ts-expect-error says: write useInstance(value)
  25,
]);
rc.setManifest(Server, [
  useInstance(options),
  // @ts-expect-error with strictBindCallApply: says: write useInstance(value)
  () => {},
]);
// @ts-expect-error says: a rule is not a dependency: list a key
rc.setManifest(Signup, [get(Smtp), Clock]);

// The same wherever else a dependency goes.
// @ts-expect-error says: props({ name: Key })
useFactory(() => 1, [{ port: Port }]);
// @ts-expect-error says: write useInstance(value)
useAsyncFactory(async () => 1, [Host, 80]);
// @ts-expect-error says: write useInstance(value)
usePerKey(() => 1, [{ port: 80 }]);
// @ts-expect-error says: write useInstance(value)
useAsyncPerKey(async () => 1, [{ port: 80 }]);
// @ts-expect-error says: write useInstance(value)
useAssistedConstructor(Server, [{ port: 80 }]);
// @ts-expect-error says: write useInstance(value)
withParams({ port: 80 });
// @ts-expect-error says: write useInstance(value)
overloads([], [{ port: 80 }]);
// @ts-expect-error says: write useInstance(value)
props({ host: Host, port: 80 });
// @ts-expect-error says: props({ name: Key })
props({ server: { port: Port } });
// @ts-expect-error says: props({ name: Key })
lazy({ port: Port });
// @ts-expect-error says: props({ name: Key })
lazyAsync({ port: Port });
// @ts-expect-error says: props({ name: Key })
provider({ port: Port });

// A dependency of the wrong type is not told to change its shape.
// @ts-expect-error says: 'Token<number>' is not assignable to type 'Dependency<string>'
rc.setManifest(Smtp, [Port]);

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
rc.setManifest(Server, [useInstance({ port: 80 }), useInstance(() => {})]);
useAssistedConstructor(Server, [useInstance(options), useInstance(function () {})]);
rc.setManifest(Server, [props({ port: Port })]).setManifest(Smtp, [Host, useInstance(25)]);
