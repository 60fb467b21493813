import { assertEquals } from "@std/assert";
import { repoPath, runScript } from "../../../support/process.ts";
import { assertExit } from "../project.ts";

const REMINDERS = `To card 1041:
  Middlemarch was due on 2025-03-03. The fine is now 1.40.
  Persuasion is due on 2025-03-12.
To card 3318:
  Moby-Dick is due on 2025-03-10.
`;

for (const main of ["main.ts", "plain_main.ts"]) {
  Deno.test(`${main} of the example with generated wiring sends the day's reminders`, async () => {
    const outcome = await runScript(repoPath(`examples/generated_wiring/${main}`), ["2025-03-10"]);
    assertEquals(assertExit(outcome, 0), REMINDERS);
  });
}
