import { assertEquals, assertNotStrictEquals, assertStrictEquals } from "@std/assert";
import { all, attachContainer, closestContainer, defineScope, generalRule } from "../../mod.ts";
import {
  generalTransformRule,
  get,
  token,
  useFactory,
  useInstance,
  useProperties,
} from "../../mod.ts";
import { optional, useSoleConstructor } from "../../mod.ts";
import { assertFails, closing, fail, named, TRANSIENT, wire } from "../support/container.ts";

const theme = (name) => (rc) => rc.setRule("theme", useInstance(name));

Deno.test("createChild() adds and overrides rules, and never changes its parent", () => {
  const parent = wire(theme("light"), (rc) => rc.addRule("list", () => 1).setRule("a", () => 1));
  parent.get("theme");
  const child = parent.createChild(
    theme("dark"),
    (rc) => rc.setRule("own", () => 1).addRule("list", () => 2).removeRule("a"),
  );
  assertEquals([child.get("theme"), child.get("own"), child.get(all("list"))], ["dark", 1, [1, 2]]);
  assertFails(() => child.get("a"), "no-rule");
  assertEquals([parent.get("theme"), parent.hasRule("own"), parent.get(all("list"))], [
    "light",
    false,
    [1],
  ]);
  assertEquals(parent.get("a"), 1);
});

Deno.test("a parent's singleton is shared and keeps the parent's dependencies", () => {
  const [Header, Bare] = [named("Header"), named("Bare")];
  const Default = token("Default", { default: (c) => [c.get("theme")] });
  const parent = wire(
    theme("light"),
    (rc) =>
      rc.setManifest(Header, ["theme"]).setRule("lambda", (c) => [c.get("theme")]).addRule(
        "list",
        () => ({}),
      ),
  );
  const grandchild = parent.createChild(theme("dark")).createChild();
  for (const key of [Header, "lambda", Bare, Default]) {
    assertStrictEquals(grandchild.get(key), parent.get(key));
  }
  assertStrictEquals(grandchild.get(all("list"))[0], parent.get(all("list"))[0]);
  assertEquals([parent.get(Header).args, parent.get("lambda"), parent.get(Default)], [["light"], [
    "light",
  ], ["light"]]);
});

Deno.test("a parent's transient and scoped keys use the asking child's dependencies", () => {
  const PerTab = defineScope("tab");
  const [Button, Tab] = [named("Button"), named("Tab")];
  const parent = wire(
    theme("light"),
    (rc) =>
      rc.setManifest(Button, ["theme"], TRANSIENT).setManifest(Tab, ["theme"], {
        lifetime: PerTab,
      }),
  );
  const child = parent.createChild(theme("dark"));
  for (const [container, name] of [[child, "dark"], [parent, "light"], [child, "dark"]]) {
    assertEquals(container.get(Button).args, [name]);
    assertEquals(container.createScope(PerTab).get(Tab).args, [name]);
  }
});

Deno.test("a key belongs to the nearest that registers it, else whose general rule matches", () => {
  const matching = (names, value) => (rc) =>
    rc.setGeneralRule(generalRule((_, key) => names.includes(key), () => [value]));
  const root = wire(
    matching(["both", "root"], "root"),
    (rc) => rc.setRule("ruled", () => ["rule"]),
  );
  const middle = root.createChild(matching(["ruled", "both", "middle"], "middle"));
  const leaf = middle.createChild();
  for (
    const [key, owner] of [["ruled", root], ["both", middle], ["middle", middle], ["root", root]]
  ) {
    assertStrictEquals(leaf.get(key), owner.get(key));
  }
  assertEquals(["ruled", "both"].map((key) => leaf.get(key)), [["rule"], ["middle"]]);
  assertEquals([root.get("both"), root.hasRule("middle")], [["root"], false]);
});

Deno.test("a child's manifest or transform gives it an instance of its own", () => {
  const Header = named("Header");
  const parent = wire(theme("light"), (rc) => rc.setManifest(Header, ["theme"]));
  const listed = parent.createChild(theme("dark"), (rc) => rc.setManifest(Header, ["theme"]));
  const marked = parent.createChild((rc) => rc.setTransformRule(Header, (_, h) => h.marked = true));
  assertEquals(listed.get(Header).args, ["dark"]);
  assertEquals([marked.get(Header).marked, parent.get(Header).marked], [true, undefined]);
});

Deno.test("a parent's wrappers and transforms apply to what a child builds", () => {
  const parent = wire((rc) =>
    rc.setRule("list", () => ["parent"]).setTransformRule(
      "mark",
      "list",
      (_, list) => list.push("t"),
    )
      .wrapRule("list", (_, list) => [...list, "w"])
  );
  const own = (rc) => rc.setRule("list", () => ["child"]);
  assertEquals(parent.createChild(own).get("list"), ["child", "t", "w"]);
  const renamed = (rc) => rc.setTransformRule("mark", "list", (_, list) => list.push("u"));
  assertEquals(parent.createChild(own, renamed).get("list"), ["child", "u", "w"]);
});

Deno.test("a child's wrapper goes around the parent's shared singleton", () => {
  const parent = wire((rc) =>
    rc.setRule("db", () => ({})).wrapRule("db", (_, inner) => ({ inner }))
  );
  const child = parent.createChild((rc) => rc.wrapRule("db", (_, inner) => ({ inner })));
  assertStrictEquals(child.get("db").inner, parent.get("db"));
  assertStrictEquals(child.get("db"), child.get("db"));
  assertEquals(parent.get("db"), { inner: {} });
});

Deno.test("a child sees what its parent applies later", () => {
  const Button = named("Button");
  const parent = wire((rc) => rc.setManifest(Button, ["theme"], TRANSIENT));
  const grandchild = parent.createChild().createChild();
  assertFails(() => grandchild.get(Button), "no-rule");
  parent.apply(theme("light"));
  assertEquals(grandchild.get(Button).args, ["light"]);
  assertFails(() => parent.apply(theme("dark")), "already-built");
});

Deno.test("a child runs a module that its parent ran, for instances of its own", () => {
  const module = (rc) => rc.setRule("state", () => ({}));
  const parent = wire(module);
  assertNotStrictEquals(parent.createChild(module).get("state"), parent.get("state"));
});

Deno.test("a child disposes what it owns, and its parent's disposal ends it first", async () => {
  const log = [];
  const [Db, View] = [closing("Db", log), closing("View", log)];
  const parent = wire();
  const [a, b, idle] = [1, 2, 3].map(() => parent.createChild((rc) => rc.setManifest(View, [Db])));
  a.get(View);
  b.get(View);
  await a.dispose();
  assertEquals(log, ["View"]);
  await parent.dispose();
  assertEquals(log, ["View", "View", "Db"]);
  for (const child of [a, b, idle]) assertFails(() => child.get(View), "disposed");
});

Deno.test("fork() has the same rules, no instances, and overrides that reach everything", () => {
  const Header = named("Header");
  const original = wire(
    theme("light"),
    (rc) => rc.setManifest(Header, ["alias"]).setRule("alias", get("theme")),
  );
  const header = original.get(Header);
  assertEquals(original.fork(theme("dark")).get(Header).args, ["dark"]);
  assertNotStrictEquals(original.fork().get(Header), header);
  assertStrictEquals(original.get(Header), header);
  assertFails(() => original.fork(() => fail()), "invalid-rule");
});

Deno.test("a fork and its original go their own ways", async () => {
  const log = [];
  const Db = closing("Db", log);
  const original = wire((rc) =>
    rc.setRule("pool", useInstance({}), { dispose: () => log.push("pool") })
  );
  const fork = original.fork();
  original.apply(theme("light"));
  fork.apply((rc) => rc.setRule("own", () => 1));
  assertEquals([fork.hasRule("theme"), original.hasRule("own")], [false, false]);
  fork.get("pool");
  fork.get(Db);
  original.get(Db);
  await fork.dispose();
  assertEquals(log, ["Db"]);
  await original.dispose();
  assertEquals(log, ["Db", "Db", "pool"]);
});

Deno.test("the fork of a child has forks of its ancestors, which its overrides reach", async () => {
  const log = [];
  const [Header, Panel] = [closing("Header", log), closing("Panel", log)];
  const parent = wire(
    theme("light"),
    (rc) => rc.setManifest(Header, ["theme"]).addRule("list", () => 1),
  );
  const child = parent.createChild(
    theme("dark"),
    (rc) => rc.setManifest(Panel, [Header, "theme"]).addRule("list", () => 2),
  );
  const fork = child.fork(
    theme("test"),
    (rc) => rc.removeRule("list").setGeneralRule(useProperties({ a: 1 })),
  );
  const [header, own] = fork.get(Panel).args;
  assertEquals([header.args[0], own, fork.get(all("list")), fork.get("a")], [
    "test",
    "test",
    [],
    1,
  ]);
  assertEquals(child.fork().get(Panel).args[0].args, ["light"]);
  await fork.dispose();
  assertEquals(log, ["Panel", "Header"]);
  assertEquals(parent.get(Header).args, ["light"]);
});

Deno.test("a child's failure names the whole path", () => {
  const parent = wire((rc) => rc.setRule("a", useFactory(() => 1, ["theme"])));
  assertFails(() => parent.createChild(theme("dark")).get("a"), "no-rule", ["a", "theme"]);
});

Deno.test("closestContainer() climbs the DOM, across shadow roots", () => {
  const [app, panel] = [wire(), wire()];
  const body = { parentNode: { parentNode: null } };
  const host = { parentNode: body };
  const button = { parentNode: { nodeType: 11, parentNode: null, host } };
  assertEquals(closestContainer(button), undefined);
  attachContainer(body, app);
  assertStrictEquals(closestContainer(button), app);
  attachContainer(host, panel);
  assertStrictEquals(closestContainer(button), panel);
  assertStrictEquals(closestContainer(host), panel);
  assertStrictEquals(closestContainer(body), app);
  assertEquals(closestContainer({ nodeType: 1, parentNode: null, host }), undefined);
});

Deno.test("closestContainer() climbs any tree with parentOf, and finds scopes too", () => {
  const scope = wire().createScope(defineScope("tab"));
  const top = {};
  attachContainer(top, scope);
  assertStrictEquals(closestContainer({ up: { up: top } }, (node) => node.up), scope);
});

Deno.test("a child builds afresh what its parent's later apply has changed, and only that", () => {
  const PerTab = defineScope("tab");
  const parent = wire((rc) => rc.setRule("tab", () => ["old"], { lifetime: PerTab }));
  const child = parent.createChild((rc) =>
    rc.setRule("own", () => ["own"]).setRule("other", () => ({}))
  );
  const other = child.get("other");
  child.createScope(PerTab).get("tab");
  child.get("own");
  parent.apply((rc) =>
    rc.setRule("tab", () => ["new"]).wrapRule("own", (_, own) => [...own, "wrapped"])
  );
  assertEquals([child.createScope(PerTab).get("tab"), child.get("own")], [["new"], [
    "own",
    "wrapped",
  ]]);
  assertStrictEquals(child.get("other"), other);

  const picky = generalTransformRule((_, instance) => Array.isArray(instance) && fail(), () => {});
  parent.apply((rc) => rc.setGeneralTransformRule(picky));
  assertStrictEquals(child.get("other"), other);
  assertFails(() => child.get("own"), "construction-failed", ["own"]);
});

Deno.test("in the fork of a child, lists go on after the child's, and names replace the child's", () => {
  const module = (name) => (rc) =>
    rc.setGeneralRule("env", useProperties({ a: name })).addRule("list", () => name)
      .wrapRule("text", (_, inner) => [...inner, name])
      .setTransformRule("mark", "text", (_, text) => text.push(`${name}'s mark`));
  const fork = wire().createChild((rc) => rc.setRule("text", () => []), module("child")).fork(
    module("fork"),
  );
  assertEquals(
    [fork.get("a"), fork.get(all("list")), fork.get("text")],
    ["fork", ["child", "fork"], ["fork's mark", "child", "fork"]],
  );
});

Deno.test("a child that adds to a key keeps the parent's manifest, scope input and entries", () => {
  const [Job, PerCall] = [named("Job"), defineScope("call", ["url"])];
  const parent = wire((rc) =>
    rc.setManifest(Job, ["url"], { lifetime: PerCall }).addRule("list", () => ({}))
  );
  const child = parent.createChild((rc) =>
    rc.setRule(Job, useSoleConstructor(Job)).wrapRule("url", (_, url) => `${url}!`).addRule(
      "list",
      () => ({}),
    )
  );
  assertFails(() => child.get("url"), "no-scope");
  assertEquals(child.createScope(PerCall, "/a").get(Job).args, ["/a!"]);
  const sibling = parent.createChild(
    (rc) => rc.addRule("list", (c) => c.get("theme")),
    theme("dark"),
  );
  assertEquals(sibling.get(all("list"))[1], "dark");
});

Deno.test("a child may change its rules after using its parent's singletons, and its own apply is checked", () => {
  const parent = wire(theme("light"));
  const child = parent.createChild((rc) => rc.setRule("own", () => ({})));
  child.get("theme");
  child.get("own");
  assertEquals(child.apply(theme("dark")).get("theme"), "dark");
  assertFails(() => child.apply((rc) => rc.setRule("own", () => 1)), "already-built");
});

Deno.test("a parent's transforms run before a child's", () => {
  const mark = (text) => (rc) => rc.setTransformRule("list", (_, list) => list.push(text));
  const parent = wire((rc) => rc.setRule("list", () => []), mark("parent"));
  assertEquals(parent.createChild(mark("child")).get("list"), ["parent", "child"]);
});

Deno.test("the fork of a child overrides a key only where it is registered", () => {
  const parent = wire((rc) =>
    rc.setRule("header", useFactory((theme) => theme, [optional("theme")]))
  );
  const fork = parent.createChild().createChild(theme("dark")).fork(theme("test"));
  assertEquals([fork.get("theme"), fork.get("header")], ["test", undefined]);
});
