import config from "../../deno.json" with { type: "json" };

/** The package's version. The npm build writes its own copy of this file. */
export const VERSION: string = config.version;
