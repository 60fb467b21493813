// Prints the sizes that the README compares with that of size.mjs: what a minimal use of each of
// the benchmark's peers imports, bundled in the same way.
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { install, root } from "../project.mjs";

const MINIMAL_USES = {
  "@inferdi/inferdi": `export { Container } from "@inferdi/inferdi";`,
  ditox: `export { createContainer, injectableClass, token } from "ditox";`,
  "typed-inject": `export { createInjector } from "typed-inject";`,
  awilix: `export { asClass, asValue, createContainer } from "awilix";`,
  inversify: `export { Container, inject, injectable } from "inversify";`,
  tsyringe: `import "reflect-metadata"; export { container, inject, injectable } from "tsyringe";`,
};

const bench = join(root, "bench");
install(bench);
install(join(root, "tools/checks"));
const { build } = await import("esbuild");

for (const [name, contents] of Object.entries(MINIMAL_USES)) {
  const { outputFiles: [bundle] } = await build({
    stdin: { contents, resolveDir: bench },
    bundle: true,
    minify: true,
    format: "esm",
    target: "es2022",
    write: false,
  });
  console.log(`${name}: ${gzipSync(bundle.contents, { level: 9 }).length} bytes gzipped`);
}
