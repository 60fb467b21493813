import { assertEquals, assertFalse, assertStringIncludes } from "@std/assert";
import { assertRefused, IMPORTS, project } from "./rulewire.ts";

const files = {
  "app.mjs": `${IMPORTS}
    const needs = (...names) => useFactory(() => 1, names);
    const web = (rc) => rc
      .setRule("router", needs("checkout", "orders", "health", "log"))
      .setRule("health", needs("log"));
    const shop = (rc) => rc
      .setRule("checkout", needs("orders", lazy("mail"), "log"))
      .setRule("orders", needs("db", "log"));
    const platform = (rc) => rc
      .setRule("db", needs("log"))
      .setRule("mail", needs("host"))
      .setRule("log", needs());
    export default [web, shop, platform];`,
  "ring.mjs": `${IMPORTS}
    const needs = (...names) => useFactory(() => 1, names);
    export default [(rc) => rc
      .setRule("top", needs("a")).setRule("a", needs(lazy("b"))).setRule("b", needs("a"))
      .addRule("plugin", needs("a")).addRule("plugin", needs("b"))];`,
};

async function draw(line, file = "app.mjs") {
  using folder = project(files);
  return await folder.rulewire("graph", file, ...line.split(" "));
}

/** Each drawn key with what it needs, as in "a>b,c b c". */
async function outline(line, file) {
  const { nodes, edges } = JSON.parse((await draw(`${line} --format json`, file)).stdout);
  return nodes.map(({ id, name }) => {
    const needs = edges.filter(({ from }) => from === id).map(({ to }) => nodes[to].name);
    return needs.length > 0 ? `${name}>${needs}` : name;
  }).sort().join(" ");
}

async function tree(line, file) {
  return (await draw(line, file)).stdout.replace(/ {2}\(singleton.*?\)/g, "");
}

Deno.test("rulewire graph draws the part that its options choose, alone and together", async () => {
  const cases = {
    "--used-by db": "checkout>orders db orders>db router>checkout,orders",
    "--used-by db --depth 1": "db orders>db",
    "--depth 0": "router",
    "--depth 1": "checkout health log orders router>checkout,orders,health,log",
    "--root checkout --depth 1 --hide log": "checkout>orders,mail mail orders",
    "--root checkout --used-by db": "checkout>orders db orders>db",
    "--root router --hide log checkout --hide health": "db orders>db router>orders",
    "--hide log checkout router health": "db host mail>host orders>db",
    "--module shop": "checkout>orders,mail,log db log mail orders>db,log",
    "--module shop --depth 0": "checkout>orders orders",
    "--module shop --depth 2 --hide log": "checkout>orders,mail db host mail>host orders>db",
    "--module platform --root orders": "db>log log",
    "--module shop --used-by host": "checkout>mail mail",
  };
  for (const [line, expected] of Object.entries(cases)) {
    assertEquals(await outline(line), expected, line);
  }
});

Deno.test("rulewire graph takes every entry of a list, and loses no ring", async () => {
  assertEquals(await outline("--used-by plugin", "ring.mjs"), "plugin plugin");
  assertEquals(await tree("--hide top plugin", "ring.mjs"), "a\n└─ [lazy] b\n   └─ a  see above\n");
});

Deno.test("rulewire graph --used-by turns the tree upside down", async () => {
  assertEquals(
    await tree("--used-by mail"),
    "What uses mail:\nmail\n└─ [lazy] checkout\n   └─ router\n",
  );
});

Deno.test("rulewire graph --depth keeps the tree within that depth", async () => {
  assertEquals(
    await tree("--depth 2 --hide log health"),
    `\
router
├─ checkout
│  ├─ orders  see below
│  └─ [lazy] mail
└─ orders
   └─ db
`,
  );
});

Deno.test("rulewire graph --by-module counts keys and uses, and marks who asks for a missing key", async () => {
  assertEquals(
    await tree("--by-module"),
    `\
web  (2 keys)
├─ [2 uses] shop  (2 keys)
│  └─ [4 uses] platform  (3 keys, ✗ no-rule)
└─ [2 uses] platform  (3 keys, ✗ no-rule)
`,
  );
  assertEquals(
    await tree("--by-module --used-by db"),
    "What uses db:\nplatform  (1 key)\n└─ [1 use] shop  (2 keys)\n   └─ [2 uses] web  (1 key)\n",
  );
  assertEquals(await tree("--by-module", "ring.mjs"), "(no module)  (5 keys)\n");
});

Deno.test("rulewire graph applies its options in every format", async () => {
  const parts = {
    mermaid: ['n0["<b>shop</b><br>2 keys"]', 'n0 -->|"1 use"| n1', "class n0,n1 module"],
    dot: ['n0 [label="shop\\n2 keys"', 'n0 -> n1 [label="1 use"]'],
    json: ['"kind": "module"', '"count": 1'],
    html: ['"keys":["checkout","orders"]', '"count":1'],
  };
  for (const [format, expected] of Object.entries(parts)) {
    const line = `--module shop --used-by db --hide log --by-module --format ${format}`;
    const { code, stdout } = await draw(line);
    assertEquals(code, 0);
    for (const part of expected) assertStringIncludes(stdout, part);
    assertFalse(/\b(web|router|mail)\b/.test(stdout), format);
  }
});

Deno.test("rulewire graph exits with 1 only if what it draws has problems", async () => {
  assertEquals((await draw("--module platform --by-module")).code, 1);
  assertEquals((await draw("--module web")).code, 0);
});

Deno.test("rulewire graph finds its file after the names that --hide takes", async () => {
  using folder = project(files);
  const expected = await folder.rulewire("graph", "app.mjs", "--hide", "log", "db");
  for (const line of ["--hide log db app.mjs", "--hide log db --format tree app.mjs"]) {
    assertEquals(await folder.rulewire("graph", ...line.split(" ")), expected);
  }
});

Deno.test("rulewire graph refuses options that name nothing or leave nothing", async () => {
  const cases = {
    "--used-by order": 'No key is called "order". Did you mean "orders"?',
    "--hide log logger": 'No key is called "logger". Leave out --hide',
    "--module Shop": 'No module is called "Shop". Did you mean "shop"?',
    "--module billing": "Use --by-module",
    "--depth 1.5": '--depth must be a whole number, 0 or more, and "1.5" is not one.',
    "--depth=-1": "--depth must be a whole number",
    "--hide": "The option --hide needs a value",
    "--root db --used-by mail": 'no key is needed by "db" and uses "mail"',
    "--root db --hide db": 'no key that --hide leaves is needed by "db"',
  };
  for (const [line, message] of Object.entries(cases)) assertRefused(await draw(line), message);
});

Deno.test("rulewire graph says when Mermaid would refuse a drawing, and still writes it", async () => {
  using folder = project({
    "app.mjs": `${IMPORTS}
      const star = (count, name) => (rc) => {
        rc.setRule("hub", useInstance(1));
        for (let i = 0; i < count; i++) rc.setRule(name + i, get("hub"));
      };
      export const fits = star(500, "k"), edges = star(501, "k"), long = star(50, "k".repeat(1000));`,
  });
  const mermaid = (...args) =>
    folder.rulewire("graph", "app.mjs", "--format", "mermaid", "--export", ...args);

  assertEquals((await mermaid("fits")).stderr, "");
  const { code, stdout, stderr } = await mermaid("edges");
  assertEquals([code, stdout.match(/-->/g).length], [0, 501]);
  assertStringIncludes(stderr, "501 edges (its default limit is 500).");
  assertStringIncludes(stderr, "--used-by, --depth, --hide, --module or --by-module");
  assertStringIncludes((await mermaid("long")).stderr, "characters (its default limit is 50000)");
  assertEquals((await mermaid("edges", "--hide", "k0")).stderr, "");
});
