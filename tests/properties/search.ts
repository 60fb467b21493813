// How far the property tests search. RULEWIRE_RUNS and RULEWIRE_SEED widen that.
export const SETTINGS = {
  numRuns: Number(Deno.env.get("RULEWIRE_RUNS") ?? 500),
  seed: Number(Deno.env.get("RULEWIRE_SEED") ?? 1),
};

/** For a property that runs each of its programs more than once. */
export const FEWER = { ...SETTINGS, numRuns: Math.ceil(SETTINGS.numRuns / 3) };
