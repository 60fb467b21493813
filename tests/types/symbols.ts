// A symbol is a key wherever a string name is, and is as little checked.
import { assertType, type IsExact } from "@std/testing/types";
import { all, type Container, defineScope, generalRule, get, type Key } from "../../mod.ts";
import { lazy, optional, paramName, provider, type RuleConfig } from "../../mod.ts";
import { useFactory, useInstance, withParams } from "../../mod.ts";
import { Clock, Mailer, Signup, Smtp } from "./classes.ts";

declare const rc: RuleConfig;
declare const container: Container;

const MAILER = Symbol("Mailer");
// As a property of an object, its type is `symbol` and no longer a unique one.
const TYPES = { Clock: Symbol.for("Clock") };
const _keys: Key<Clock>[] = [MAILER, TYPES.Clock];

rc.setRule(MAILER, get(Smtp)).setRule(TYPES.Clock, () => new Clock()).setRule(Mailer, get(MAILER));
rc.addRule(MAILER, useInstance(1)).wrapRule(MAILER, (_, inner) => inner).removeRule(MAILER);
rc.setTransformRule(MAILER, (_, value) => assertType<IsExact<typeof value, unknown>>(true));
rc.setTransformRule("named", MAILER, () => {});
rc.setManifest(Signup, [MAILER, optional(TYPES.Clock)]);
rc.setRule(Signup, useFactory((mailer, clock) => new Signup(mailer, clock), [MAILER, TYPES.Clock]));
rc.setGeneralRule(generalRule((c, key) => key === MAILER && c.hasRule(TYPES.Clock), () => 1));
paramName(MAILER, Mailer);

class Forms {
  constructor(readonly later: () => Mailer, readonly each: () => Clock, readonly list: Mailer[]) {}
}
rc.setManifest(Forms, [lazy(MAILER), provider(TYPES.Clock), all(MAILER)]);

const got = {
  unique: container.get(MAILER),
  plain: container.get(TYPES.Clock),
  trusted: container.get<Mailer>(MAILER),
  async: container.getAsync(MAILER),
  trustedAsync: container.getAsync<Mailer>(MAILER),
};
assertType<
  IsExact<typeof got, {
    unique: unknown;
    plain: unknown;
    trusted: Mailer;
    async: Promise<unknown>;
    trustedAsync: Promise<Mailer>;
  }>
>(true);

container.buildWithConstructor(Signup, withParams(MAILER, TYPES.Clock));
container.createScope(defineScope("call", [MAILER]), "anything");
container.release(MAILER);

// @ts-expect-error a symbol gives unknown, whatever it is assigned to
const _mailer: Mailer = container.get(MAILER);
// @ts-expect-error it is no class
rc.setManifest(MAILER, []);
// @ts-expect-error the list is still counted
rc.setManifest(Signup, [MAILER]);
// @ts-expect-error it is no list
rc.setManifest(Forms, [lazy(MAILER), provider(MAILER), lazy(MAILER)]);
