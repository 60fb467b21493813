// Stands in for @std/cli/parse-args in the npm package, and where JSR cannot be reached: the
// options in use, over the tokens of node:util. Every flag must be declared or refused.
import { parseArgs as tokenize } from "node:util";

interface Options<B, S, C, D> {
  boolean?: readonly B[];
  /** With `"_"` among them, positional arguments are never read as numbers. */
  string?: readonly S[];
  collect?: readonly C[];
  /** From a flag's name to its short form, or the other way round. */
  alias?: Record<string, string>;
  default?: D;
  /** Sees each undeclared flag, and each positional argument (with no `key`). `false` drops it. */
  unknown?: (arg: string, key?: string) => unknown;
}

type Parsed<B extends string, S extends string, C extends string, D> =
  & { _: (string | number)[] }
  & Record<B, boolean>
  & Record<C, string[]>
  & Partial<Record<Exclude<S, C | "_">, string>>
  & Record<keyof D & Exclude<S, C>, string>;

export function parseArgs<
  B extends string = never,
  S extends string = never,
  C extends string = never,
  D extends object = object,
>(args: readonly string[], options: Options<B, S, C, D> = {}): Parsed<B, S, C, D> {
  const booleans = new Set<string>(options.boolean);
  const strings = new Set<string>(options.string);
  const lists = new Set<string>(options.collect);
  const aliases = Object.entries(options.alias ?? {});
  const positionals: (string | number)[] = [];
  const flags = new Map<string, unknown>([
    ...[...booleans].map((name) => [name, false] as const),
    ...[...lists].map((name) => [name, []] as const),
    ...Object.entries(options.default ?? {}),
  ]);

  function typed(text: string, isString: boolean): string | number {
    return isString || text.trim() === "" || !Number.isFinite(+text) ? text : +text;
  }

  // No flag is declared to node:util, which would take the `--b` of `--a --b` as a value.
  const { tokens } = tokenize({ args: [...args], strict: false, tokens: true });
  for (let i = 0; i < tokens.length; i++) {
    const token = tokens[i]!;
    const arg = args[token.index]!;
    if (token.kind === "option-terminator") {
      positionals.push(...args.slice(token.index + 1));
      break;
    }
    if (token.kind === "positional") {
      if (options.unknown?.(arg) !== false) positionals.push(typed(arg, strings.has("_")));
      continue;
    }

    const names = aliases.find((pair) => pair.includes(token.name)) ?? [token.name];
    const [isBoolean, isString, isList] = [booleans, strings, lists]
      .map((set) => names.some((name) => set.has(name)));
    let text = token.value;
    const next = tokens[i + 1];
    const takes = isBoolean ? /^(true|false)$/ : /^[^-]/;
    if (text === undefined && next?.kind === "positional" && takes.test(next.value)) {
      text = next.value;
      i++;
    }
    if (!isBoolean && !isString && options.unknown?.(arg, token.name) === false) continue;

    const value = isBoolean ? text !== "false" : isString ? text ?? "" : text ?? true;
    for (const name of names) {
      flags.set(name, isList ? [...flags.get(name) as unknown[] ?? [], value] : value);
    }
  }
  return { ...Object.fromEntries(flags), _: positionals } as Parsed<B, S, C, D>;
}
