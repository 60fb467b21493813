// An oracle states some promises of the manual, and notes each that it sees broken. It has a method
// for each event that it wants:
//
// began, succeeded, failed      an operation of the program, such as a request or a release
// opened                        a scope
// constructing                  a constructor or a factory has been called
// used                          a service has got another
// calledPerKey                  a per-key function has been called
// starting, stopping, disposing a hook or a disposer has been called
// idle                          nothing more happens until a gate opens or time passes
// closed                        the root is disposed, and what is past its time limit still runs
// ended                         that has ended too
import { disposalOrder } from "./disposal_order.ts";
import { errors } from "./errors.ts";
import { givenUp } from "./given_up.ts";
import { ownership } from "./ownership.ts";
import { perKey } from "./per_key.ts";
import { scopes } from "./scopes.ts";
import { signals } from "./signals.ts";
import { startHooks } from "./start_hooks.ts";
import { stopHooks } from "./stop_hooks.ts";

export const ORACLES = [
  errors,
  perKey,
  ownership,
  disposalOrder,
  givenUp,
  signals,
  scopes,
  startHooks,
  stopHooks,
];
