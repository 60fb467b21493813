// Just enough of a formatter to keep the generated file easy to read and to diff.
import { isIdentifier } from "../names.ts";
import { quote } from "../quote.ts";
import { ts } from "../read/compiler.ts";
import { nameOfMember } from "../read/members.ts";
import { hasModifier } from "../read/typed.ts";

/** Text, or a bracketed list that goes on one line if it fits and has one item a line if not. */
export type Code = string | { open: string; items: Code[]; close: string };

const WIDTH = 100;

/** Puts text before and after a piece of code. */
export function surround(before: string, code: Code, after = ""): Code {
  if (typeof code === "string") return before + code + after;
  return { ...code, open: before + code.open, close: code.close + after };
}

/** The code on one line. */
export function flatten(code: Code): string {
  if (typeof code === "string") return code;
  const space = code.open.endsWith("{") && code.items.length > 0 ? " " : "";
  return code.open + space + code.items.map(flatten).join(", ") + space + code.close;
}

/** The code on as many lines as it needs. */
export function layOut(code: Code, indent = ""): string {
  const line = indent + flatten(code);
  if (typeof code === "string" || line.length <= WIDTH) return line;
  const items = code.items.map((item) => layOut(surround("", item, ","), `${indent}  `));
  return [indent + code.open, ...items, indent + code.close].join("\n");
}

/** Groups of lines, with an empty line between them. */
export function paragraphs(groups: string[][]): string {
  return groups.filter((lines) => lines.length > 0).map((lines) => lines.join("\n")).join("\n\n");
}

/** A name as an object literal has it. */
export function propertyKey(name: string): string {
  // Unless it is computed, this one sets the object's prototype.
  if (name === "__proto__") return `[${quote(name)}]`;
  return isIdentifier(name) ? name : quote(name);
}

/** A call of a method of `object`. Brackets reach one that is protected or private. */
export function callOf(object: string, method: TS.MethodDeclaration): string {
  const name = nameOfMember(method.name);
  const isHidden = hasModifier(method, ts.ModifierFlags.NonPublicAccessibilityModifier);
  return `${isHidden ? `${object}[${quote(name)}]` : access(object, name)}()`;
}

/** A property of `object`. */
export function access(object: string, name: string): string {
  return isIdentifier(name) ? `${object}.${name}` : `${object}[${quote(name)}]`;
}
