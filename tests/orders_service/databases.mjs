// Throwaway databases. Each gives the service's `settings`, and `read(action)` to look at its rows.
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { connect, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { requirePackage } from "./service.mjs";

const LOOPBACK = "127.0.0.1";
/** Where Debian keeps the server's programs, by version. It does not put them on the PATH. */
const DEBIAN = "/usr/lib/postgresql";

/** The folder of Debian's newest server, or "" to look on the PATH. */
function serverPrograms() {
  const versions = existsSync(DEBIAN) ? readdirSync(DEBIAN).sort((a, b) => b - a) : [];
  const folders = versions.map((version) => join(DEBIAN, version, "bin"));
  return folders.find((folder) => existsSync(join(folder, "initdb"))) ?? "";
}

function tempFolder() {
  return mkdtempSync(join(tmpdir(), "rulewire-orders-"));
}

async function listen(server) {
  await once(server.listen(0, LOOPBACK), "listening");
  return server.address().port;
}

async function freePort() {
  const server = createServer();
  const port = await listen(server);
  await once(server.close(), "close");
  return port;
}

function urlOf(port, database) {
  return `postgres://orders@${LOOPBACK}:${port}/${database}`;
}

async function withClient(url, action) {
  const client = new (requirePackage("pg").Client)(url);
  await client.connect();
  try {
    return await action(async (text) => (await client.query(text)).rows);
  } finally {
    await client.end();
  }
}

/** PGlite in a folder. It can be read only while the service is not running. */
export function createPglite() {
  const folder = tempFolder();
  return {
    settings: { PGLITE_DIR: folder },
    async read(action) {
      const pglite = await requirePackage("@electric-sql/pglite").PGlite.create(folder);
      try {
        return await action(async (text) => (await pglite.query(text)).rows);
      } finally {
        await pglite.close();
      }
    },
    close: () => rmSync(folder, { recursive: true }),
  };
}

/** A PostgreSQL server and its streaming replica. */
export class Cluster {
  #folder = tempFolder();
  #user = {};
  #running = [];
  #port;
  #replicaPort;

  async start() {
    // PostgreSQL refuses to run as root.
    if (process.getuid() === 0) {
      const id = (flag) => Number(execFileSync("id", [flag, "postgres"]));
      this.#user = { uid: id("-u"), gid: id("-g") };
      chownSync(this.#folder, this.#user.uid, this.#user.gid);
    }
    this.#run("initdb", "-D", "primary", "-U", "orders", "-A", "trust", "--no-locale", "--no-sync");
    this.#port = await this.#serve("primary");
    this.#run("pg_basebackup", "-D", "replica", "-d", urlOf(this.#port, ""), "-RN", "-c", "fast");
    this.#replicaPort = await this.#serve("replica");
  }

  stop() {
    for (const name of this.#running.splice(0).reverse()) {
      this.#run("pg_ctl", "stop", "-D", name, "-m", "immediate");
    }
    rmSync(this.#folder, { recursive: true, force: true });
  }

  /** An empty database. The service reaches it through a relay, whose connections can be cut. */
  async createDatabase(name) {
    await withClient(urlOf(this.#port, "postgres"), (query) => query(`CREATE DATABASE ${name}`));
    const read = (action) => withClient(urlOf(this.#port, name), action);
    const relay = new Relay(this.#port);
    return {
      settings: { DATABASE_URL: urlOf(await relay.listen(), name) },
      replicaUrl: urlOf(this.#replicaPort, name),
      read,
      readReplica: (action) => withClient(urlOf(this.#replicaPort, name), action),
      relay,
      /** The server ends the service's sessions, as in a failover. */
      endSessions: () =>
        read((query) =>
          query(`SELECT pg_terminate_backend(pid) FROM pg_stat_activity
                 WHERE datname = current_database() AND pid <> pg_backend_pid()`)
        ),
      close: () => relay.close(),
    };
  }

  async #serve(name) {
    const port = await freePort();
    const options = `-h ${LOOPBACK} -p ${port} -k '' -c fsync=off`;
    this.#run("pg_ctl", "start", "-D", name, "-l", `${name}.log`, "-o", options);
    this.#running.push(name);
    return port;
  }

  #run(program, ...args) {
    const options = { cwd: this.#folder, stdio: ["ignore", "ignore", 2], ...this.#user };
    execFileSync(join(serverPrograms(), program), args, options);
  }
}

/** Passes connections on to a port, as the network between a service and its database does. */
class Relay {
  #server;
  #clients = new Set();
  #losesNextCommit = false;

  constructor(port) {
    this.#server = createServer({ noDelay: true }, (client) => {
      const server = connect({ host: LOOPBACK, port, noDelay: true });
      this.#clients.add(client);
      client.pipe(server).on("error", () => {});
      client.on("error", () => {}).on("close", () => {
        this.#clients.delete(client);
        server.destroy();
      });
      server.on("close", () => client.end()).on("data", (data) => {
        if (this.#losesNextCommit && data.includes("COMMIT\0")) {
          this.#losesNextCommit = false;
          client.resetAndDestroy();
        } else {
          client.write(data);
        }
      });
    });
  }

  listen() {
    return listen(this.#server);
  }

  cutAll() {
    for (const client of this.#clients) client.resetAndDestroy();
  }

  /** Cuts the connection of the next commit, after the server has done it and before it says so. */
  loseNextCommit() {
    this.#losesNextCommit = true;
  }

  close() {
    this.#server.close();
    this.cutAll();
  }
}
