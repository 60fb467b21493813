// Code that passes wiring on, or stands in for the container, is not hindered by the advice.
import { assertType, type IsExact } from "@std/testing/types";
import type { Container, Key, Resolved, Rule, RuleConfig, RuleHelper } from "../../mod.ts";
import type { Scope, ScopeKind, SimpleContainer, Token, TokenOptions } from "../../mod.ts";
import { defineScope, get, token, useFactory, useInstance, usePerKey } from "../../mod.ts";
import type { AssistedConstructor, Class, Dependency, LeadingDependencies } from "../../mod.ts";
import type { Manifest, Overloads } from "../../mod.ts";
import { lazy, props, useAssistedConstructor } from "../../mod.ts";
import { Box, Clock, Host, Mailer, Port, Smtp } from "./classes.ts";

declare const rc: RuleConfig;
declare const container: Container;

export function bind<T>(key: Token<T>, rule: Rule<T>, value: T): Token<T> {
  rc.setRule(key, rule).addRule(key, () => value).setRule(key, get(key));
  rc.wrapRule(key, (_, inner) => inner).wrapRule(key, () => value);
  return token("Copy", { default: rule });
}
export function bindAny<K extends Key>(key: K, rule: Rule<Resolved<K>>): void {
  rc.setRule(key, rule).addRule<K>(key, rule);
}
export function list<C extends Class>(type: C, deps: Manifest<C>): void {
  rc.setManifest(type, deps).setManifest<C>(type, deps);
}
export function assist<C extends Class, const Deps extends LeadingDependencies<C>>(
  type: C,
  deps: Deps,
): RuleHelper<AssistedConstructor<C, Deps, Resolved<C>>>[] {
  return [useAssistedConstructor(type, deps), useAssistedConstructor<C, Deps>(type, deps)];
}
export function defer<T, D extends Dependency>(typed: Dependency<T>, any: D, more: Dependency[]) {
  rc.setManifest(Box<T>, [typed]).setManifest(Box, [any]);
  return [lazy(typed), props({ any }), useFactory(() => container.get(any), [any, ...more])];
}
export function open<Inputs extends readonly unknown[]>(
  kind: ScopeKind<Inputs>,
  ...inputs: Inputs
) {
  return container.createScope(kind, ...inputs);
}
export function openFor<Input extends object>(kind: ScopeKind<readonly [Input]>, input: Input) {
  return container.scopeFor(kind, input);
}
export function defaultOf<T>(options: TokenOptions<T>): Rule<T> | undefined {
  return options.default;
}

const rules: Rule[] = [];
export const recorder: Pick<RuleConfig, "setManifest" | "setRule" | "addRule" | "wrapRule"> = {
  setManifest(type, deps, options) {
    const plain: Manifest<typeof type> | Overloads<Manifest<typeof type>> = deps;
    return rc.setManifest(type, plain, options).setManifest(type, deps);
  },
  setRule(key, rule, options) {
    rules.push(rule);
    return rc.setRule(key, rule, options);
  },
  addRule: <K extends Key>(key: K, rule: Rule<Resolved<K>>) => rc.addRule(key, rule),
  wrapRule: (key, wrapper) => rc.wrapRule(key, wrapper),
};
export const opener: Pick<Container, "createScope" | "scopeFor"> = {
  createScope: (kind, ...inputs): Scope => container.createScope(kind, ...inputs),
  scopeFor: (kind, object) => container.scopeFor(kind, object),
};

// Where the key's type allows a promise or is not known, an async lambda is no slip.
rc.setRule(token<Promise<number>>("Pending"), () => Promise.resolve(80));
rc.setRule("name", () => Promise.resolve(80));
rc.setRule(Mailer, Math.random() < 0.5 ? get(Smtp) : (c) => new Smtp(c.get(Host)));
rc.setRule(Port, JSON.parse("80")).setRule(Port, Number);
rc.setRule(Port, (_: SimpleContainer): never => {
  throw new Error("No port");
});
rc.wrapRule(token<void>("Done"), () => rules.length);
// @ts-expect-error a clock has none of these properties
rc.setRule(token<{ port?: number }>("Options"), get(Clock));

// A scope's inputs may be spread, and their literals and lambdas are typed by the keys.
const PerCall = defineScope("call", [
  token<"get" | "put">("Verb"),
  token<(n: number) => void>("On"),
]);
container.createScope(PerCall, "get", (n) => n.toFixed());
container.createScope(PerCall, ...["put", () => {}] as const);
container.scopeFor(defineScope("job", [token<{ is: "a" } | { is: "b" }>("Job")]), { is: "b" });
const _kind: ScopeKind<[Clock, number]> = defineScope("call", [Clock, Port]);
// @ts-expect-error the inputs come from the list, not from the annotation
const _unlisted: ScopeKind<[Clock]> = defineScope("call");

// A factory may take fewer or wider parameters than are listed.
const inferred = {
  lambda: token("Port", { default: () => 80 }),
  helper: token("Mailer", { default: get(Smtp) }),
  value: token("Clock", { default: useInstance(new Clock()) }),
  fewer: useFactory((host) => host, [Host, Port]),
  wider: useFactory((host: unknown, port?: number) => `${host}:${port}`, [Host]),
  rest: useFactory((...ports: number[]) => ports.length, [Port, Port]),
  perKey: usePerKey((host: string) => host.length, [Port]),
};
assertType<
  IsExact<typeof inferred, {
    lambda: Token<number>;
    helper: Token<Smtp>;
    value: Token<Clock>;
    fewer: RuleHelper<string>;
    wider: RuleHelper<string>;
    rest: RuleHelper<number>;
    perKey: RuleHelper<(key: string) => number>;
  }>
>(true);
