import { UsageError } from "../../usage_error.ts";
import { canonical, displayPath } from "../paths.ts";
import { classOf, type Typed } from "../read/typed.ts";
import type { Context } from "./dependencies.ts";

/** The class that `--root Name` or `--root path#Name` means. */
export function findRoot({ classes, origins }: Context, root: string): Typed {
  const [, path, name] = /^(?:(.*)#)?(.*)$/s.exec(root)!;
  const fileName = path === undefined ? undefined : canonical(path);
  const named = classes.all.map((type) => {
    const declaration = classOf(type)!;
    const names = [origins.nameOf(type.symbol), declaration.name?.text];
    return { type, names, file: declaration.getSourceFile().fileName };
  });
  const matches = named.filter(({ names, file }) =>
    names.includes(name) && (fileName ?? file) === file
  );
  const exported = matches.filter(({ type }) => origins.find(type.symbol));
  const [match, rival] = exported.length > 0 ? exported : matches;

  if (!match) {
    const twin = named.find(({ names }) => names[0]!.toLowerCase() === name!.toLowerCase());
    throw new UsageError(
      `There is no class ${root} in the given files. ` +
        (twin
          ? `Did you mean ${twin.names[0]}, in ${displayPath(twin.file)}?`
          : "Correct --root, or add the file that declares the class."),
    );
  }
  if (rival && exported.length > 0) {
    const choices = exported.map(({ file }) => `\n  --root ${displayPath(file)}#${name}`);
    throw new UsageError(`Several classes are called ${name}. Say which:${choices.join("")}`);
  }
  return classes.instanceOf(match.type);
}
