import { parseArgs } from "@std/cli/parse-args";
import { existsSync } from "node:fs";
import { UsageError } from "../usage_error.ts";

/** What the user asked for. Paths are as they were typed. */
export interface Request {
  inputs: string[];
  roots: string[];
  out: string;
  project: string | undefined;
  plain: boolean;
  all: boolean;
  check: boolean;
  watch: boolean;
}

/** Reads the command line, and refuses all that it would otherwise have to ignore. */
export function readRequest(args: string[]): Request | "help" {
  const unknown: string[] = [];
  const parsed = parseArgs(repeatRootFlag(args), {
    boolean: ["help", "plain", "all", "check", "watch"],
    string: ["_", "root", "out", "project"],
    collect: ["root", "out", "project"],
    alias: { h: "help", p: "project" },
    unknown(arg, flag) {
      if (flag !== undefined) unknown.push(arg.split("=")[0]!);
      return flag === undefined;
    },
  });
  if (parsed.help) return "help";

  const { root: roots, out: [out, secondOut], plain, all, check, watch } = parsed;
  const [project, secondProject] = parsed.project;
  const inputs = parsed._.map(String);
  if (unknown.length > 0) refuse(`Unknown option ${unknown[0]}.`);
  if (project === "") refuse("The option --project needs a value.");
  if (secondProject !== undefined) refuse("The option --project can be given only once.");
  if ((inputs.length === 0 && !project) || inputs.includes("")) {
    refuse("Name the files or folders that hold your classes.");
  }
  if (roots.length === 0 || roots.includes("")) refuse("Name a class to start from with --root.");
  if (!out) refuse("Name the file to write with --out.");
  if (secondOut !== undefined) refuse("The option --out can be given only once.");
  if (!/(?<!\.d)\.[cm]?ts$/.test(out)) refuse(`--out must name a .ts file, and ${out} is not one.`);
  if (check && watch) refuse("Use either --check or --watch.");
  return { inputs, roots, out, project, plain, all, check, watch };
}

function refuse(problem: string): never {
  throw new UsageError(`${problem} Run rulewire manifest --help for the usage.`);
}

/** Makes `--root A --root B` of `--root A B`. The list ends at an option or a path. */
function repeatRootFlag(args: string[]): string[] {
  const result: string[] = [];
  for (const arg of args) {
    const followsRoot = result.at(-2) === "--root" && !result.at(-1)!.startsWith("-");
    const isClassName = /(^|#)[\p{ID_Continue}$]+$/u.test(arg) && !existsSync(arg);
    result.push(...followsRoot && isClassName ? ["--root", arg] : [arg]);
  }
  return result;
}
