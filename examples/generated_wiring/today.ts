/** The day that the command line names, or else today. */
export const today = new Date(Deno.args[0] ?? Date.now());

if (Number.isNaN(today.getTime())) {
  console.error("Give the day as YYYY-MM-DD.");
  Deno.exit(2);
}
