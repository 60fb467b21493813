import { z } from "zod";

const postgresUrl = z.url({ protocol: /^postgres(ql)?$/, error: "must be a postgres:// URL" });

function wholeNumber(min: number, max: number) {
  const error = `must be a whole number from ${min} to ${max}`;
  return z.string().regex(/^\d+$/, error).transform(Number)
    .refine((value) => value >= min && value <= max, error);
}

const schema = z.object({
  ROLE: z.enum(["web", "worker", "all"]).default("all"),
  HOST: z.string().min(1, "must not be empty").default("127.0.0.1"),
  PORT: wholeNumber(0, 65_535).default(3000),
  LOG_LEVEL: z.enum(["debug", "info", "warn", "error", "silent"]).default("info"),
  DATABASE_URL: postgresUrl.optional(),
  REPLICA_URL: postgresUrl.optional(),
  POOL_SIZE: wholeNumber(1, 1000).default(10),
  PGLITE_DIR: z.string().min(1, "must not be empty").optional(),
  POLL_MS: wholeNumber(1, 60_000).default(200),
}).refine((env) => env.DATABASE_URL || env.ROLE === "all", {
  path: ["ROLE"],
  error: 'must be "all" without DATABASE_URL, since two processes cannot share PGlite',
}).refine((env) => env.DATABASE_URL || !env.REPLICA_URL, {
  path: ["REPLICA_URL"],
  error: "needs DATABASE_URL too",
});

export type Settings = z.infer<typeof schema>;

/** Names each variable that is wrong. It never quotes a URL, which may hold a password. */
export class ConfigError extends Error {}

/** For a `catch`: the setting is well formed, but what it names cannot be used. */
export function blame(variable: string): (cause: NodeJS.ErrnoException) => never {
  return (cause) => {
    throw new ConfigError(`Cannot use ${variable}: ${cause.message || cause.code}`, { cause });
  };
}

export function readSettings(environment: NodeJS.ProcessEnv): Settings {
  const result = schema.safeParse(environment);
  if (result.success) return result.data;
  const lines = result.error.issues.map(({ path, message }) => `  ${path.join(".")}: ${message}`);
  throw new ConfigError(["Bad configuration:", ...lines].join("\n"));
}
