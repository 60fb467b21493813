// Runs the files in cases/ as one, so that they share a compiler. Each also runs by itself:
// node tools/deno.mjs test -A --no-check tests/cli/manifest/cases/plain.ts
const folder = new URL("cases/", import.meta.url);
for (const name of Array.from(Deno.readDirSync(folder), ({ name }) => name).sort()) {
  await import(new URL(name, folder).href);
}
