import { parseArgs } from "@std/cli/parse-args";
import { UsageError } from "./usage_error.ts";

/** What a subcommand that takes one file accepts, besides `--help`. */
export interface Syntax<Switch extends string, Option extends string> {
  command: string;
  /** Flags that stand alone. */
  switches: Switch[];
  /** Flags that take a value. */
  options: Option[];
}

/** A command line that fits its {@link Syntax}. */
export interface Arguments<Switch extends string, Option extends string> {
  file: string;
  switches: Set<Switch>;
  options: Map<Option, string>;
}

/** Reads a subcommand's arguments and refuses all that it would otherwise have to ignore. */
export function readArguments<Switch extends string, Option extends string>(
  args: string[],
  syntax: Syntax<Switch, Option>,
): Arguments<Switch, Option> | "help" {
  function refuse(problem: string): never {
    throw new UsageError(`${problem} Run rulewire ${syntax.command} --help for the usage.`);
  }

  const unknown: string[] = [];
  const parsed = parseArgs(args, {
    boolean: ["help", ...syntax.switches] as string[],
    string: ["_", ...syntax.options] as string[],
    collect: syntax.options as string[],
    alias: { h: "help" },
    unknown(arg, flag) {
      if (flag !== undefined) unknown.push(arg.split("=")[0]!);
      return flag === undefined;
    },
  }) as Record<string, unknown>;
  if (parsed.help) return "help";
  if (unknown.length > 0) refuse(`Unknown option ${unknown[0]}.`);

  const options = new Map<Option, string>();
  for (const name of syntax.options) {
    const [value, repeat] = parsed[name] as string[];
    if (value === "") refuse(`The option --${name} needs a value.`);
    if (repeat !== undefined) refuse(`The option --${name} can be given only once.`);
    if (value !== undefined) options.set(name, value);
  }

  const [file, ...extra] = parsed._ as string[];
  if (!file) refuse(`Name the file that exports your container or modules.`);
  if (extra.length > 0) refuse(`Expected one file, but "${extra[0]}" follows "${file}".`);
  return { file, switches: new Set(syntax.switches.filter((name) => parsed[name])), options };
}
