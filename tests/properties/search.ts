// How far the property tests search. RULEWIRE_RUNS and RULEWIRE_SEED widen that.
export const SETTINGS = {
  numRuns: Number(Deno.env.get("RULEWIRE_RUNS") ?? 600),
  seed: Number(Deno.env.get("RULEWIRE_SEED") ?? 1),
};
