import { assertEquals, assertStringIncludes } from "@std/assert";
import { all, defineScope, get, getGraph, lazy, optional, paramName, props } from "../../mod.ts";
import {
  toTree,
  useInterfaceImplRule,
  useProperties,
  validate,
  withParamNames,
} from "../../mod.ts";
import { assertFails, named, wire } from "../support/container.ts";

Deno.test("a symbol is a key wherever a string name is", async () => {
  const [MAILER, HOST, ROUTE, USER] = ["Mailer", "Host", "Route", "User"].map(Symbol);
  const [Smtp, Login] = ["Smtp", "Login"].map(named);
  const PerCall = defineScope("call", [USER]);
  const container = wire((rc) =>
    rc.setManifest(Smtp, [props({ host: HOST }), all(ROUTE), optional(Symbol())])
      .setRule(MAILER, get(Smtp)).setRule(HOST, () => "a").wrapRule(HOST, (_, host) => `${host}b`)
      .addRule(ROUTE, () => "/").setManifest(Login, [String])
      .setTransformRule(MAILER, (_, mailer) => void (mailer.seen = true))
  );
  const mailer = container.get(lazy(MAILER))();
  assertEquals([mailer.args, mailer.seen], [[{ host: "ab" }, ["/"], undefined], true]);
  assertEquals(container.createScope(PerCall, "root").get(USER), "root");
  assertEquals(container.build(Login, withParamNames(paramName(HOST, String))).args, ["ab"]);
  await container.release(HOST);
  container.apply((rc) => rc.removeRule(HOST));
  assertEquals([container.hasRule(HOST), container.hasRule(MAILER)], [false, true]);
});

Deno.test("symbols match by identity, and go by their description", () => {
  const Signup = named("Signup");
  const container = wire((rc) =>
    rc.setRule(Symbol("Mailer"), () => 1).setRule(Symbol.for("Clock"), () => 2)
      .setManifest(Signup, [Symbol("Mailer")])
      .setGeneralRule(useProperties({ Mailer: 3 }))
  );
  assertEquals(container.get(Symbol.for("Clock")), 2);
  const { message } = assertFails(() => container.get(Signup), "no-rule", ["Signup", "Mailer"]);
  assertStringIncludes(message, 'A different symbol "Mailer" is registered');
  assertFails(() => container.get(Symbol()), "no-rule", ["(anonymous)"]);
  assertEquals(validate(container).problems.map(({ path }) => path), [["Signup", "Mailer"]]);
  assertStringIncludes(toTree(getGraph(container)), "Clock");
});

Deno.test("a convention sees a symbol's description", () => {
  const MailerImpl = named("MailerImpl");
  const container = wire((rc) => rc.setGeneralRule(useInterfaceImplRule(MailerImpl)));
  assertEquals(container.get(Symbol("Mailer")) instanceof MailerImpl, true);
});
