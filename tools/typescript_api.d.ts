// Gives src/cli/manifest/ the types of the compiler API, as the global namespace `TS`.
// JSR makes a dependency of every package that a published file imports, even for types alone,
// and installing the library must not install TypeScript. This file is not published.
import ts from "typescript";

declare global {
  export import TS = ts;
}
