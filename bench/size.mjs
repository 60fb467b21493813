// Bundles one minimal program as each library has it written, runs it, and prints its size.
//
//   node bench/size.mjs
//
//   --library <pattern>   a regular expression for the names below
import { bundleMinimalUse, CLASSES, MINIMAL_USE } from "../tools/checks/minimal_use.mjs";
import { install } from "../tools/project.mjs";
import { bench, chosen, installOurs, printTable, readOptions } from "./harness.mjs";

/** Decorators are written as calls, which leaves out the helpers that a compiler would add. */
const PROGRAMS = {
  "rulewire": MINIMAL_USE,
  "inferdi": `
    import { Container } from "@inferdi/inferdi";
    ${CLASSES}
    globalThis.signup = new Container()
      .registerValue("host", "localhost")
      .registerClass("mailer", SmtpMailer, ["host"])
      .registerClass("clock", Clock, [])
      .registerClass("signup", Signup, ["mailer", "clock"])
      .get("signup");`,
  "ditox": `
    import { createContainer, injectableClass, token } from "ditox";
    ${CLASSES}
    const [HOST, MAILER, CLOCK, SIGNUP] = [token(), token(), token(), token()];
    const c = createContainer();
    c.bindValue(HOST, "localhost");
    c.bindFactory(MAILER, injectableClass(SmtpMailer, HOST));
    c.bindFactory(CLOCK, injectableClass(Clock));
    c.bindFactory(SIGNUP, injectableClass(Signup, MAILER, CLOCK));
    globalThis.signup = c.resolve(SIGNUP);`,
  "inversify": `
    import { Container, decorate, inject, injectable } from "inversify";
    ${CLASSES}
    decorate(inject("host"), SmtpMailer, 0);
    decorate(inject("mailer"), Signup, 0);
    decorate(inject(Clock), Signup, 1);
    for (const type of [SmtpMailer, Clock, Signup]) decorate(injectable(), type);
    const c = new Container();
    c.bind("host").toConstantValue("localhost");
    c.bind("mailer").to(SmtpMailer);
    c.bind(Clock).toSelf();
    c.bind(Signup).toSelf();
    globalThis.signup = c.get(Signup);`,
  // Its other mode reads the names of parameters, which a minifier changes.
  "awilix": `
    import { asClass, asFunction, asValue, createContainer } from "awilix";
    ${CLASSES}
    globalThis.signup = createContainer().register({
      host: asValue("localhost"),
      mailer: asFunction(({ host }) => new SmtpMailer(host)),
      clock: asClass(Clock),
      signup: asFunction(({ mailer, clock }) => new Signup(mailer, clock)),
    }).resolve("signup");`,
  "typed-inject": `
    import { createInjector } from "typed-inject";
    ${CLASSES}
    SmtpMailer.inject = ["host"];
    Signup.inject = ["mailer", "clock"];
    globalThis.signup = createInjector()
      .provideValue("host", "localhost")
      .provideClass("mailer", SmtpMailer)
      .provideClass("clock", Clock)
      .injectClass(Signup);`,
  // It refuses to load without the polyfill.
  "tsyringe": `
    import "reflect-metadata";
    import { container, inject, injectable } from "tsyringe";
    ${CLASSES}
    inject("host")(SmtpMailer, undefined, 0);
    inject("mailer")(Signup, undefined, 0);
    inject(Clock)(Signup, undefined, 1);
    for (const type of [SmtpMailer, Signup]) injectable()(type);
    globalThis.signup = container
      .register("host", { useValue: "localhost" })
      .register("mailer", { useClass: SmtpMailer })
      .resolve(Signup);`,
};

const programs = chosen(PROGRAMS, readOptions({ library: "" }).library);
install(bench);
if (programs.some(([label]) => label === "rulewire")) installOurs();

const rows = [];
for (const [label, program] of programs) {
  const { bundle, size } = await bundleMinimalUse(program, bench);
  rows.push([label, ...[bundle.contents.length, size].map((n) => `${(n / 1000).toFixed(1)} kB`)]);
}
printTable(["a minimal use", "minified", "gzipped"], rows);
