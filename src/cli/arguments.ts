import { parseArgs } from "@std/cli/parse-args";
import { UsageError } from "./usage_error.ts";

/** What a subcommand that takes one file accepts, besides `--help`. */
export interface Syntax<Switch extends string, Option extends string, List extends string> {
  command: string;
  /** Flags that stand alone. */
  switches: Switch[];
  /** Flags that take a value. */
  options: Option[];
  /** Flags that take every word up to the next flag, and may be repeated. */
  lists?: List[];
}

/** A command line that fits its {@link Syntax}. */
export interface Arguments<Switch extends string, Option extends string, List extends string> {
  file: string;
  switches: Set<Switch>;
  options: Map<Option, string>;
  lists: Record<List, string[]>;
}

/** Flags that `parseArgs` does not report as unknown. */
const MISREAD = [
  // Its own list of positional arguments.
  /^--?_(=|$)/,
  // `--no-run=x` passes for `--run=x`.
  /^--no-.*=/s,
  // A cluster of letters, in which it would find `-_` or `-h`. A negative number is none.
  /^-(?!-|\d+$)../s,
];

function refuse(command: string, problem: string): never {
  throw new UsageError(`${problem} Run rulewire ${command} --help for the usage.`);
}

/** Where `--` stands, after which nothing is a flag. */
function endOfFlags(args: string[]): number {
  return args.includes("--") ? args.indexOf("--") : args.length;
}

/** Refuses the flags that no subcommand has, and that its parser would take for others. */
export function refuseMisreadOptions(command: string, args: string[]): void {
  const misread = args.slice(0, endOfFlags(args))
    .find((arg) => MISREAD.some((pattern) => pattern.test(arg)));
  if (misread) refuse(command, `Unknown option ${misread.split("=")[0]}.`);
}

/**
 * Makes `--hide A --hide B` of `--hide A B`. If the file is named nowhere else, it is the last word
 * that would have been taken this way.
 */
function repeatListFlags(args: string[], lists: string[], options: string[]): string[] {
  const end = endOfFlags(args);
  const further = new Map<number, string>();
  let hasFile = end < args.length - 1;
  let flag = "";
  let words = 0;
  for (const [index, arg] of args.slice(0, end).entries()) {
    if (arg.startsWith("-")) {
      flag = arg.slice("--".length);
      words = 0;
      continue;
    }
    words++;
    if (lists.includes(flag)) {
      if (words > 1) further.set(index, `--${flag}`);
    } else if (words > 1 || !options.includes(flag)) hasFile = true;
  }
  if (!hasFile) further.delete(Math.max(...further.keys()));
  return args.flatMap((arg, index) => further.has(index) ? [further.get(index)!, arg] : [arg]);
}

/** Reads a subcommand's arguments and refuses all that it would otherwise have to ignore. */
export function readArguments<
  Switch extends string,
  Option extends string,
  List extends string = never,
>(args: string[], syntax: Syntax<Switch, Option, List>): Arguments<Switch, Option, List> | "help" {
  const { command, switches, lists = [] } = syntax;
  const valued: string[] = [...syntax.options, ...lists];
  const unknown: string[] = [];
  const parsed = parseArgs(repeatListFlags(args, lists, syntax.options), {
    boolean: ["help", ...switches] as string[],
    string: ["_", ...valued],
    collect: valued,
    alias: { h: "help" },
    unknown(arg, flag) {
      if (flag !== undefined) unknown.push(arg.split("=")[0]!);
      return flag === undefined;
    },
  }) as Record<string, unknown>;
  if (parsed.help) return "help";

  const valuesOf = (name: string) => parsed[name] as string[];
  const empty = valued.find((name) => valuesOf(name).includes(""));
  if (empty) refuse(command, `The option --${empty} needs a value.`);
  if (unknown.length > 0) refuse(command, `Unknown option ${unknown[0]}.`);

  const options = new Map<Option, string>();
  for (const name of syntax.options) {
    const [value, repeat] = valuesOf(name);
    if (repeat !== undefined) refuse(command, `The option --${name} can be given only once.`);
    if (value !== undefined) options.set(name, value);
  }

  const [file, ...extra] = valuesOf("_");
  if (!file) refuse(command, `Name the file that exports your container or modules.`);
  if (extra.length > 0) refuse(command, `Expected one file, but "${extra[0]}" follows "${file}".`);
  return {
    file,
    switches: new Set(switches.filter((name) => parsed[name])),
    options,
    lists: Object.fromEntries(lists.map((name) => [name, valuesOf(name)])) as Record<
      List,
      string[]
    >,
  };
}
