// props() must fit under each treatment of `undefined`: tools/checks/compilers.mjs tries them all.
import {
  lazy,
  optional,
  props,
  type RuleConfig,
  token,
  useAssistedConstructor,
} from "../../mod.ts";
import { useConstructor, useFactory, withParams } from "../../mod.ts";
import { Clock, Host, Port } from "./classes.ts";

declare const rc: RuleConfig;

class Job {
  constructor(readonly options: { clock: Clock; port?: number }) {}
}
class Nested {
  constructor(
    readonly options: { job: { clock: Clock } },
    readonly later: () => { host: string },
  ) {}
}

rc.setManifest(Job, [props({ clock: Clock })]);
rc.setManifest(Job, [props({ clock: Clock, port: optional(Port) })]);
rc.setManifest(Job, [props({ clock: "name", port: Symbol("port") })]);
rc.setManifest(Nested, [props({ job: props({ clock: Clock }) }), lazy(props({ host: Host }))]);
rc.setRule(Job, useConstructor(Job, withParams(props({ clock: Clock }))));
rc.setRule(Job, useFactory((options) => new Job(options), [props({ clock: Clock })]));
rc.setRule(Job, (c) => new Job(c.get(props({ clock: Clock }))));
rc.setRule(token<() => Job>("NewJob"), useAssistedConstructor(Job, [props({ clock: Clock })]));

// @ts-expect-error the clock is missing
rc.setManifest(Job, [props({ port: Port })]);
// @ts-expect-error a string is no clock
rc.setManifest(Job, [props({ clock: Host })]);
// @ts-expect-error with strictNullChecks: the clock is required
rc.setManifest(Job, [props({ clock: optional(Clock) })]);
