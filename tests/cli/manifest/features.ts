// The project in fixtures/features, which has every construct that the command handles, and what
// its wiring must build. The tests of the npm package use it too.
import { readdirSync } from "node:fs";
import { repoPath } from "../../support/process.ts";

const MAILER = `SmtpMailer("localhost", 25, false)`;

/** Each root, what it shows, and how its main.ts describes the instance. */
export const CASES: [root: string, shows: string, built: string][] = [
  [
    "Signup",
    "an interface with one implementation, primitives, import type and a path alias",
    `Signup(${MAILER}, Clock())`,
  ],
  [
    "Checkout",
    "interfaces with several implementations or none",
    `Checkout(Card("key"), {function})`,
  ],
  [
    "Jobs",
    "abstract classes and a private constructor",
    `Jobs(MemoryQueue(), Connection("amqp://"), undefined)`,
  ],
  [
    "Reports",
    "each generic instantiation apart",
    "Reports(RepoFeed(UserRepo()), RepoFeed(OrderRepo()), UserRepo(), Bus(Clock(), undefined))",
  ],
  [
    "Accounts",
    "type aliases",
    `Accounts("sqlite://", function, Invoice(), UserRepo(), NumberCodec())`,
  ],
  [
    "Values",
    "literals, enums, functions and built-in types",
    `Values("say \\"hi\\"\\n", "/\`\${a", "debug", ["a"], [1, 2], function, Map(), undefined, ` +
    "function, {function})",
  ],
  ["Timer", "overloads", "Timer(7)"],
  [
    "Inherited",
    "inherited constructors",
    `Inherited(OrderService(OrderRepo(), "/orders"), Forwarding(Clock()))`,
  ],
  [
    "Retry",
    "optional and defaulted parameters",
    "Retry(3, Clock(), undefined, {function}, Clock(), 100, undefined)",
  ],
  [
    "Options",
    "options objects",
    `Options(Inline({Clock(), "x", {${MAILER}}}), Named("shop", ${MAILER}), {"eu"}, {${MAILER}}, {Clock()}, {9})`,
  ],
  ["Host", "arrays", "Host(AllPlugins([Metrics(), Audit()]), [function], [function, function])"],
  [
    "Office",
    "barrels, namespaces, and renamed and default exports",
    `Office(CopierImpl(), default("line printer"), Flatbed(), Fax())`,
  ],
  [
    "Twins",
    "two classes with one name",
    `Twins(Store("sessions", "auth"), Store("invoices", "billing"), Token(), Map())`,
  ],
  [
    "Packages",
    "classes from packages",
    `Packages(Pool(Driver("first"), undefined), TunedDriver("second"), Sealed(), Client())`,
  ],
];

export const OUT = "src/manifests.ts";

export const ARGS = ["manifest", "src", "--root", ...CASES.map(([root]) => root), "--out", OUT];

export const PACKAGE_JSON = `{ "type": "module", "dependencies": { "pool": "1", "legacy": "1" } }`;

/** The project's files by relative path, without a config. */
export function featureFiles(): Record<string, string> {
  const files: Record<string, string> = {};
  for (const [from, to] of [["src", "src"], ["packages", "node_modules"]]) {
    const folder = repoPath(`tests/cli/manifest/fixtures/features/${from}`);
    for (const name of readdirSync(folder, { recursive: true, encoding: "utf8" })) {
      const path = name.replaceAll("\\", "/");
      if (path.includes(".")) files[`${to}/${path}`] = Deno.readTextFileSync(`${folder}/${path}`);
    }
  }
  return files;
}
