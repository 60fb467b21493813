// `deno check` is the test here.
import { assertType, type IsExact } from "@std/testing/types";
import { all, buildContainer, type Container, defineScope, lazy, optional } from "../../mod.ts";
import { props, provider, token, useInstance, withParams } from "../../mod.ts";
import { Box, Clock, Config, Host, Mailer, Parser, Port, Smtp, Store } from "./classes.ts";

const container = buildContainer().apply((rc) => rc.setRule(Port, () => 80), { configure() {} });
// However much is applied, the type stays the same.
assertType<IsExact<typeof container, Container>>(true);

const got = {
  instance: container.get(Smtp),
  abstract: container.get(Store),
  private: container.get(Config),
  generic: container.get(Box<Clock>),
  callable: container.get(Date),
  token: container.get(Mailer),
  union: container.get(token<string | null>("Name")),
  string: container.get(String),
  number: container.get(Number),
  boolean: container.get(Boolean),
  name: container.get("name"),
  trusted: container.get<Clock>("name"),
  optional: container.get(optional(Port)),
  lazy: container.get(lazy(Clock)),
  provider: container.get(provider(all(Host))),
  props: container.get(props({ host: Host, port: optional(Port) })),
  value: container.get(useInstance(new Date())),
  async: container.getAsync(Mailer),
  built: container.build(Smtp),
  chosen: container.buildWithConstructor(Parser, withParams(Clock)),
};
assertType<
  IsExact<typeof got, {
    instance: Smtp;
    abstract: Store;
    private: Config;
    generic: Box<Clock>;
    callable: Date;
    token: Mailer;
    union: string | null;
    string: string;
    number: number;
    boolean: boolean;
    name: unknown;
    trusted: Clock;
    optional: number | undefined;
    lazy: () => Clock;
    provider: () => string[];
    props: { host: string; port: number | undefined };
    value: Date;
    async: Promise<Mailer>;
    built: Smtp;
    chosen: Parser;
  }>
>(true);

// @ts-expect-error a name is unknown, whatever it is assigned to
const _clock: Clock = container.get("name");
// @ts-expect-error with strictBindCallApply: a function is no key
container.get(Config.load);
// @ts-expect-error it is no key
container.get(1);
// @ts-expect-error it fits no overload
container.buildWithConstructor(Parser, withParams(Port));

const PerCall = defineScope("call", [Request, Port]);
container.createScope(PerCall, new Request("http://localhost"), 80).createScope(
  defineScope("step"),
);
// @ts-expect-error an input is missing
container.createScope(PerCall, new Request("http://localhost"));
// @ts-expect-error the port is a number
container.createScope(PerCall, new Request("http://localhost"), "80");
// @ts-expect-error it takes no input
container.createScope(defineScope("step"), 1);

container.scopeFor(defineScope("clock", [Clock]), new Clock());
// @ts-expect-error it takes a clock
container.scopeFor(defineScope("clock", [Clock]), new Date());
// @ts-expect-error it has two inputs
container.scopeFor(PerCall, new Request("http://localhost"));

container.on("built", (_key, _instance, time) => assertType<IsExact<typeof time, number>>(true));
// @ts-expect-error there is no such event
container.on("created", () => {});
