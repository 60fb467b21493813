import type { Database } from "../platform/database.ts";

interface DatabaseHealth {
  ok: boolean;
  connectionsInUse: number;
}

export class HealthCheck {
  constructor(private readonly primary: Database, private readonly replica: Database) {}

  async run(): Promise<{ ok: boolean; primary: DatabaseHealth; replica: DatabaseHealth }> {
    const primary = await probe(this.primary);
    const replica = await probe(this.replica);
    return { ok: primary.ok && replica.ok, primary, replica };
  }
}

async function probe(database: Database): Promise<DatabaseHealth> {
  const ok = await database.query("SELECT 1").then(() => true, () => false);
  return { ok, connectionsInUse: database.connectionsInUse };
}
