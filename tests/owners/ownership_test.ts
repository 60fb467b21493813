// Who disposes an instance that an alias or a rule only passes on.
import { assertEquals } from "@std/assert";
import { all, defineScope, get, useFactory, useInstance } from "../../mod.ts";
import { closing, TRANSIENT, wire } from "../support/container.ts";
import { assertPending, gate, promptly, resource } from "../support/gates.ts";

const PerJob = defineScope("job");
const JOB = { lifetime: PerJob };
const logs = (name, log) => ({ dispose: () => void log.push(name) });

Deno.test("an alias's dispose option takes the place of the instance's own disposer", async () => {
  for (const lifetime of ["singleton", "transient", PerJob]) {
    for (const method of ["dispose", "disposeSync"]) {
      const log = [];
      const Db = closing("Symbol.dispose", log);
      const container = wire((rc) =>
        rc.setManifest(Db, [], { lifetime }).setRule("db", get(Db), logs("alias", log))
      );
      container.createScope(PerJob).get("db");
      await container[method]();
      assertEquals(log, ["alias"]);
    }
  }
});

Deno.test("an alias's dispose option runs before its target's, whichever was asked for first", () => {
  for (const keys of [["db"], ["pg", "db"], ["db", "pg", "db"]]) {
    const log = [];
    const container = wire((rc) =>
      rc.setRule("pg", () => resource("Symbol.dispose", log), logs("target", log))
        .setRule("db", get("pg"), logs("alias", log))
    );
    for (const key of keys) container.get(key);
    container.disposeSync();
    assertEquals(log, ["alias", "target"]);
  }
});

Deno.test("an alias's dispose option runs after the consumers of the alias and of its target", () => {
  const log = [];
  const container = wire((rc) =>
    rc.setRule("pg", () => resource("Symbol.dispose", log)).setRule(
      "db",
      get("pg"),
      logs("db", log),
    )
      .setRule("early", useFactory(() => resource("early", log), ["pg"]))
      .setRule("late", useFactory(() => resource("late", log), ["db"]))
  );
  container.get("early");
  container.get("late");
  container.disposeSync();
  assertEquals(log, ["late", "early", "db"]);
});

Deno.test("each alias's dispose option runs once, the outermost first, also for an entry", () => {
  const log = [];
  const container = wire((rc) =>
    rc.setRule("pg", () => resource("Symbol.dispose", log))
      .setRule("db", get("pg"), logs("inner", log)).addRule("all", get("db"), logs("outer", log))
  );
  container.get(all("all"));
  container.get(all("all"));
  container.disposeSync();
  assertEquals(log, ["outer", "inner"]);
});

Deno.test("an alias's dispose option is awaited, and runs at a release", async () => {
  const [log, closed] = [[], gate()];
  const container = wire((rc) =>
    rc.setRule("pg", () => ({}), logs("target", log))
      .setRule("db", get("pg"), { dispose: () => closed.wait().then(() => log.push("alias")) })
  );
  container.get("db");
  const release = container.release("pg");
  await assertPending(release);
  closed.open();
  await promptly(release);
  await container.dispose();
  assertEquals(log, ["alias", "target"]);
});

Deno.test("an alias's dispose option disposes a useInstance value, which nobody else would", () => {
  const log = [];
  const container = wire((rc) =>
    rc.setRule("pg", useInstance(resource("Symbol.dispose", log)))
      .setRule("db", get("pg"), logs("alias", log))
  );
  container.get("db");
  container.disposeSync();
  assertEquals(log, ["alias"]);
});

Deno.test("a rule that gives the container does not hang, or close it with a scope", async () => {
  for (const options of [TRANSIENT, JOB, undefined]) {
    const container = wire((rc) =>
      rc.setRule("container", () => container, options).setRule("port", () => 80)
    );
    const scope = container.createScope(PerJob);
    scope.get("container");
    await promptly(scope.dispose());
    assertEquals(container.get("port"), 80);
    await promptly(container.dispose());
  }
});

Deno.test("a rule that gives an outer scope or a parent does not close it", async () => {
  const parent = wire((rc) =>
    rc.setRule("outer", () => outer, TRANSIENT).setRule("port", () => 80)
  );
  const outer = parent.createScope(PerJob);
  const inner = outer.createScope(PerJob);
  const child = parent.createChild((rc) => rc.setRule("parent", () => parent));
  inner.get("outer");
  child.get("parent");
  await promptly(Promise.all([inner.dispose(), child.dispose()]));
  assertEquals([outer.get("port"), parent.get("port")], [80, 80]);
});

Deno.test("a child or a scope that a rule opens is disposed with that rule's owner", async () => {
  const log = [];
  const container = wire((rc) =>
    rc.setRule("db", () => resource("db", log), JOB)
      .setRule("tenant", () => container.createChild(tenant), JOB)
      .setRule("job", () => container.createScope(PerJob), JOB)
  );
  const tenant = (rc) => rc.setRule("cache", () => resource("cache", log));
  const scope = container.createScope(PerJob);
  scope.get("tenant").get("cache");
  scope.get("job").get("db");
  await promptly(scope.dispose());
  assertEquals(log, ["db", "cache"]);
});
