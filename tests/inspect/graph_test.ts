import { assertEquals, assertFalse, assertStringIncludes } from "@std/assert";
import { all, defineScope, get, getGraph, lazy, optional, props, toDot } from "../../mod.ts";
import { toMermaid, toTree, useAsyncFactory, useFactory, useInstance } from "../../mod.ts";
import { lazyAsync, scopeOpener, useSoleConstructor } from "../../mod.ts";
import { fail, named, TRANSIENT, wire } from "../support/container.ts";

const [Handler, Smtp, Audit] = ["Handler", "Smtp", "Audit"].map(named);
const web = (rc) =>
  rc.setManifest(
    Handler,
    ["mailer", lazy("db"), props({ a: optional(Audit) }), all("hook"), "url"],
    {
      lifetime: defineScope("request", ["url"]),
    },
  );
const data = (rc) =>
  rc.setRule("mailer", useSoleConstructor(Smtp)).setManifest(Smtp, ["host"])
    .setRule("db", useAsyncFactory(fail, ["password"])).setRule("password", useInstance("hunter2"))
    .setManifest(Audit, ["db"], TRANSIENT).addRule("hook", get(Audit));
const graph = getGraph(wire(web, data));
const needs = (...deps) => useFactory(fail, deps);

Deno.test("getGraph() gives plain JSON data, without values", () => {
  assertEquals(JSON.parse(JSON.stringify(graph)), graph);
  assertEquals(graph.roots, [0]);
  assertEquals(graph.nodes[0], {
    id: 0,
    name: "Handler",
    kind: "constructor",
    constructs: null,
    lifetime: "scoped",
    scope: "request",
    module: "web",
    async: false,
    problems: [],
  });
  assertEquals(graph.edges.slice(0, 3), [
    { from: 0, to: 1, via: [] },
    { from: 0, to: 2, via: ["lazy"] },
    { from: 0, to: 3, via: ["props", "optional"] },
  ]);
  for (const format of [JSON.stringify, toTree, toDot, toMermaid]) {
    assertFalse(format(graph).includes("hunter2"));
  }
});

Deno.test("toTree() shows lifetimes, modules, forms and faults, and each key's dependencies once", () => {
  assertEquals(toTree(graph).split("\n"), [
    "Handler  (request scope, in web)",
    "├─ mailer = Smtp  (singleton, in data)",
    "│  └─ host  (✗ no-rule)",
    "├─ [lazy] db  (singleton, async, factory, in data)",
    "│  └─ password  (singleton, value, in data)",
    "├─ [props optional] Audit  (transient, in data)",
    "│  └─ db  (singleton, async, factory, in data)  see above",
    "├─ [all] hook #1 = Audit  (transient, alias, in data)",
    "│  └─ Audit  (transient, in data)  see above",
    "└─ url  (request scope, input)",
    "",
  ]);
});

Deno.test("toMermaid() and toDot() dash loose edges and colour faulty nodes", () => {
  const parts = [
    [toMermaid, 'flowchart LR\n  n0["<b>Handler</b><br>request scope<br>in web"]\n'],
    [
      toMermaid,
      '  n0 --> n1\n  n0 -.->|"lazy"| n2\n  n0 -.->|"props optional"| n3\n  n0 -->|"all"| n4\n',
    ],
    [toMermaid, "class n6 faulty\n"],
    [toMermaid, "class n1,n2,n7 singleton\n"],
    [toDot, 'n0 [label="Handler\\nrequest scope\\nin web", fillcolor="#e3f4e6"'],
    [toDot, '  n0 -> n1;\n  n0 -> n2 [label="lazy", style=dashed];\n'],
    [toDot, '  n0 -> n4 [label="all"];\n'],
    [toDot, 'n6 [label="host\\n✗ no-rule", fillcolor="#fde4e2"'],
  ];
  for (const [format, part] of parts) assertStringIncludes(format(graph), part);
});

Deno.test("getGraph() marks each key of a cycle and the holder of a captive", () => {
  const container = wire(
    web,
    (rc) => rc.setRule("a", needs("b", "url")).setRule("b", needs("a")).setRule("top", needs("a")),
  );
  const { nodes } = getGraph(container, ["top"]);
  assertEquals(nodes.map(({ name, problems }) => [name, ...problems]), [
    ["top"],
    ["a", "circular", "captive"],
    ["b", "circular"],
    ["url"],
  ]);
});

Deno.test("a root that another root needs is drawn once, and an empty graph is empty", () => {
  const container = wire((rc) =>
    rc.setRule("a", needs("b")).setRule("b", needs("c")).setRule("c", () => 1)
  );
  assertEquals(
    toTree(getGraph(container, ["a", "b", "a"])),
    "a  (singleton, factory)\n└─ b  (singleton, factory)  see below\n" +
      "b  (singleton, factory)\n└─ c  (singleton, lambda)\n",
  );
  assertEquals([toTree(getGraph(wire())), toMermaid(getGraph(wire()))], ["", "flowchart LR\n"]);
});

Deno.test("an input's own rule is drawn as its fallback", () => {
  const container = wire(web, (rc) => rc.setRule("url", useInstance("/")));
  assertEquals(
    toTree(getGraph(container, ["url"])),
    "url  (request scope, input)\n└─ [fallback] url  (singleton, value)\n",
  );
});

Deno.test("toTree() goes on with a deep branch as a tree of its own", () => {
  const container = wire((rc) => {
    for (let i = 0; i < 14; i++) rc.setRule(`k${i}`, needs(`k${i + 1}`));
  });
  assertEquals(toTree(getGraph(container)).split("\n").slice(12, 15), [
    `${"   ".repeat(11)}└─ k12  (singleton, factory)  see below`,
    "k12  (singleton, factory)",
    "└─ k13  (singleton, factory)",
  ]);
});

Deno.test("toTree() spells out what would steer a terminal", () => {
  const container = wire({ name: "m\r", configure: (rc) => rc.setRule("a\n\u001b[2J", () => 1) });
  assertEquals(
    toTree(getGraph(container)),
    "a\\u000a\\u001b[2J  (singleton, lambda, in m\\u000d)\n",
  );
});

Deno.test("an entry is labelled with its position and what it builds, and never a value", () => {
  const [Place, Cancel, Refund] = ["Place", "Cancel", "Refund"].map(named);
  const createShip = () => ({});
  const graph = getGraph(wire((rc) =>
    rc.setRule("bus", needs(all("handler")))
      .addRule("handler", get(Place)).addRule("handler", useSoleConstructor(Cancel))
      .addRule("handler", get("refunds")).setRule("refunds", get(Refund))
      .addRule("handler", useFactory(createShip, [])).addRule("handler", () => 1)
      .addRule("handler", useInstance("hunter2"))
      .addRule("handler", get("audit")).setRule("audit", () => 1)
  ));
  const entries = graph.nodes.filter(({ name }) => name === "handler");
  assertEquals(
    entries.map(({ entry }) => entry),
    ["Place", "Cancel", "Refund", "createShip()", null, null, "audit"]
      .map((builds, index) => ({ position: index + 1, builds })),
  );
  assertEquals(graph.nodes.filter((node) => "entry" in node), entries);
  assertEquals(toTree(graph).match(/handler.*(?= {2}\()/g), [
    "handler #1 = Place",
    "handler #2 = Cancel",
    "handler #3 = Refund",
    "handler #4 = createShip()",
    "handler #5",
    "handler #6",
    "handler #7 = audit",
  ]);
  assertStringIncludes(toDot(graph), 'label="handler #3 = Refund\\n');
  assertStringIncludes(toMermaid(graph), "<b>handler #35;3 #61; Refund</b>");
});

Deno.test("a child's entries are counted after its parent's, and a ring of aliases ends", () => {
  const child = wire((rc) => rc.addRule("list", useSoleConstructor(Smtp))).createChild()
    .apply((rc) => rc.addRule("list", get("a")).setRule("a", get("b")).setRule("b", get("a")));
  const { nodes, roots } = getGraph(child, [all("list")]);
  assertEquals(roots.map((id) => nodes[id].entry), [
    { position: 1, builds: "Smtp" },
    { position: 2, builds: "b" },
  ]);
});

Deno.test("the drawings show hooks, the scopes that a key opens, and lazyAsync", () => {
  const graph = getGraph(
    wire((rc) =>
      rc.setRule("worker", needs(scopeOpener(defineScope("job")), lazyAsync("db")), {
        start: fail,
        stop: fail,
      }).setRule("db", useAsyncFactory(fail, []), { stop: fail })
    ),
  );
  assertEquals(toTree(graph).split("\n"), [
    "worker  (singleton, factory, start and stop hooks, opens job scopes)",
    "└─ [lazyAsync] db  (singleton, async, factory, stop hook)",
    "",
  ]);
  assertStringIncludes(toDot(graph), 'n0 -> n1 [label="lazyAsync", style=dashed]');
  assertStringIncludes(toMermaid(graph), "start and stop hooks, opens job scopes");
});
