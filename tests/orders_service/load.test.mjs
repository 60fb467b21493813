// The service under load, with clients that leave, connections that are cut, and a SIGTERM.
//
//   ROUNDS=100 SEED=7 npm run test:orders
//
// The seed decides what is sent and after how many visits each fault comes, but not the timing.
import assert from "node:assert/strict";
import process from "node:process";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { Cluster, createPglite } from "./databases.mjs";
import { eventually, Service } from "./service.mjs";
import { seeded, Shoppers } from "./shoppers.mjs";

const ROUNDS = Number(process.env.ROUNDS ?? 3);
const SEED = Number(process.env.SEED ?? 1);
assert.ok(Number.isInteger(ROUNDS) && ROUNDS > 0, "ROUNDS must be a whole number above 0");
assert.ok(Number.isInteger(SEED), "SEED must be a whole number");
const VISITS = 80;

const CUTS = [
  (database) => database.relay.cutAll(),
  (database) => database.relay.loseNextCommit(),
  (database) => database.endSessions(),
];

function troubleIn(service) {
  return service.log.filter(({ level }) => level >= 40);
}

/** Load with a cut, after which the service must recover by itself. */
async function cutUnderLoad({ web, processes, shoppers, random, cut }) {
  const cutAt = Math.floor(random() * VISITS / 2);
  await shoppers.shop(web, random, VISITS, (visit) => visit === cutAt && cut?.());
  if (cut) {
    await eventually("the cut to be noticed", () => processes.flatMap(troubleIn).length > 0);
  }
  // Disposal would end a scope that had leaked, so this is the time to look.
  await eventually("every connection to be back in its pool", async () => {
    const { status, body } = await web.send("GET", "/health") ?? {};
    return status === 200 && body.primary.connectionsInUse === 0;
  });
}

/** Load with a SIGTERM, which must not make any request or job fail. */
async function stopUnderLoad({ web, processes, shoppers, random }) {
  const failures = shoppers.answers[500];
  const [stopAt, delayMs] = [Math.floor(random() * VISITS), random() * 10];
  await shoppers.shop(web, random, VISITS, async (visit) => {
    if (visit !== stopAt) return;
    await sleep(delayMs);
    for (const service of processes) service.signal("SIGTERM");
  });
  for (const service of processes) {
    assert.deepEqual([await service.ended(), service.stderr], [{ code: 0, signal: null }, ""]);
    const { msg, connectionsInUse } = service.log.at(-1);
    assert.deepEqual([msg, connectionsInUse], ["database closed", 0]);
    assert.deepEqual(troubleIn(service).filter((line) => !isAboutCut(line)), []);
  }
  assert.equal(shoppers.answers[500], failures);
}

function isAboutCut({ msg, err }) {
  const cut = /ECONNRESET|EPIPE|Connection terminated|terminating connection|not queryable/;
  return msg === "connection lost" || cut.test(JSON.stringify(err));
}

async function runRounds(t, database, planRound) {
  const shoppers = new Shoppers();
  for (let round = 0; round < ROUNDS; round++) {
    const { roles, cut } = planRound(round);
    const processes = roles.map((ROLE) => new Service({ ...database.settings, ROLE }));
    try {
      const [web] = processes;
      await web.listening();
      for (const worker of processes.slice(1)) await worker.logged("worker started");
      const scene = { web, processes, shoppers, cut, random: seeded(SEED * 10_000 + round) };
      await cutUnderLoad(scene);
      await stopUnderLoad(scene);
      if (!cut) assert.deepEqual(processes.flatMap(troubleIn), []);
      await database.read((query) => shoppers.checkRows(query));
    } catch (error) {
      t.diagnostic(`Round ${round} of seed ${SEED} failed, with the roles ${roles}`);
      throw error;
    } finally {
      for (const service of processes) service.kill();
    }
  }

  const [counts] = await database.read((query) =>
    query(`SELECT (SELECT count(*)::int FROM orders) AS stored,
                  (SELECT count(*)::int FROM ledger) AS "jobsDone"`)
  );
  const acknowledged = [...shoppers.orders.values()].filter((one) => one.acknowledged).length;
  const { answers } = shoppers;
  t.diagnostic(JSON.stringify({ rounds: ROUNDS, acknowledged, ...counts, answers }));
  assert.ok(acknowledged > 0 && counts.jobsDone > 0 && answers.none > 0 && answers[409] > 0);
  // 503 is for a request that comes while the server is closing.
  const expected = ["200", "201", "409", "500", "503", "none"];
  assert.deepEqual(Object.keys(answers).filter((status) => !expected.includes(status)), []);
}

test("on PGlite, no order is lost and no job is half done", async (t) => {
  const database = createPglite();
  t.after(database.close);
  await runRounds(t, database, () => ({ roles: ["all"] }));
});

test("on PostgreSQL, no order is lost and no job is half done", async (t) => {
  const cluster = new Cluster();
  t.after(() => cluster.stop());
  await cluster.start();
  const database = await cluster.createDatabase("load");
  t.after(database.close);
  const layouts = [["all"], ["web", "worker"], ["all"], ["all", "worker"]];
  await runRounds(t, database, (round) => ({
    roles: layouts[round % layouts.length],
    cut: () => CUTS[round % CUTS.length](database),
  }));
});
