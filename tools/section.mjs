// Readies a compiled module to be one section of the built library. Every process that imports the
// library parses all of it, so this leaves out what makes parsing slow. Names and lines stay, for
// the sake of stack traces.
import ts from "typescript";
import { SECTION_MARK } from "./project.mjs";

/** What stands between two tokens, less its comments. Bundlers need the marks of pure calls. */
function withoutComments(trivia) {
  return trivia
    .replace(/\/\/.*|\/\*[^]*?\*\//g, (comment) => comment.includes("@__PURE__") ? comment : "")
    .replace(/\s*\n/g, "\n");
}

/** V8 looks up the characters of a `\p{...}` as it parses, even in a function that never runs. */
function withLatePattern(literal) {
  const [, pattern, flags] = /^\/(.*)\/(\w*)$/.exec(literal);
  if (!/\\p\{/i.test(pattern)) return literal;
  return `/* @__PURE__ */ new RegExp(${JSON.stringify(pattern)}, "${flags}")`;
}

/** One character beyond ASCII would have Node decode the whole file to two bytes a character. */
function toAscii(code) {
  return code.replace(
    /[\u0080-\uffff]/g,
    (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

function print(node) {
  const children = node.getChildren().filter((child) => !ts.isJSDoc(child));
  if (children.length > 0) return children.map(print).join("");
  const trivia = node.getFullText().slice(0, node.getLeadingTriviaWidth());
  const text = node.getText();
  return withoutComments(trivia) +
    (ts.isRegularExpressionLiteral(node) ? withLatePattern(text) : text);
}

export function asSection(path, code) {
  const { statements } = ts.createSourceFile("code.js", code, ts.ScriptTarget.Latest, true);
  // Rollup drops an import with the comments above it, so the imports go to the end.
  const imports = statements.filter(({ moduleSpecifier }) => moduleSpecifier);
  const ordered = [...statements.filter((statement) => !imports.includes(statement)), ...imports];
  const lines = ordered.map((statement) => print(statement).trimStart());
  return toAscii([SECTION_MARK + path, ...lines].join("\n"));
}
