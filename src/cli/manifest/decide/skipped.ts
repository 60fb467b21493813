// Tests are not read, or their fakes would compete with the real implementations. But `fixtures/` is
// real code in a football application, so what may be lost there is named.
import { locate } from "../problem.ts";
import { ts } from "../read/compiler.ts";
import { hasModifier, isConcreteClass } from "../read/typed.ts";
import type { Context } from "./dependencies.ts";
import type { Assumption, Wiring } from "./model.ts";

/** One assumption for all skipped implementations. It goes by names, as their types are not loaded. */
export function skippedImplementations(cx: Context, { entries, lists }: Wiring): Assumption[] {
  const open = [...entries.keys()].filter(({ typed }) => !isConcreteClass(typed.type));
  const wanted = new Set(
    [...open, ...lists.keys()].filter(({ kind }) => kind !== "value")
      .flatMap(({ spelling: [head] }) => typeof head === "object" ? cx.origins.nameOf(head) : []),
  );
  const skipped = wanted.size > 0 ? cx.readSkipped() : [];
  const parents = new Map<string, string[]>();
  for (const node of [...skipped, ...cx.handwritten].flatMap(typesIn)) {
    const name = node.name?.text ?? "";
    parents.set(name, [...parents.get(name) ?? [], ...parentsOf(node)]);
  }

  const found = skipped.flatMap(typesIn).filter(isUsable).flatMap((node) => {
    const ancestors = new Set(parentsOf(node));
    for (const name of ancestors) parents.get(name)?.forEach((parent) => ancestors.add(parent));
    const names = [...ancestors].filter((name) => wanted.has(name));
    const text = `${node.name?.text ?? "A class"} (${locate(node)}) implements ${
      names.join(" and ")
    }.`;
    return names.length > 0 ? [{ node, text }] : [];
  });
  if (found.length === 0) return [];
  return [{
    place: found[0]!.node,
    what: "Classes were skipped as test code, for the name of their folder or file. " +
      found.map(({ text }) => text).join(" "),
    cure: "Name that folder or file on the command line too.",
  }];
}

type Declared = TS.ClassDeclaration | TS.InterfaceDeclaration;

function typesIn({ statements }: TS.SourceFile): Declared[] {
  return statements.filter((node) =>
    ts.isClassDeclaration(node) || ts.isInterfaceDeclaration(node)
  );
}

function isUsable(node: Declared): boolean {
  return ts.isClassDeclaration(node) && hasModifier(node, ts.ModifierFlags.Export) &&
    !hasModifier(node, ts.ModifierFlags.Abstract);
}

/** What a type extends or implements, under the names by which those are exported. */
function parentsOf(node: Declared): string[] {
  const imported = node.getSourceFile().statements.filter(ts.isImportDeclaration)
    .map(({ importClause }) => importClause?.namedBindings)
    .flatMap((named) => named && ts.isNamedImports(named) ? named.elements : []);
  return (node.heritageClauses ?? []).flatMap(({ types }) => types).map(({ expression }) => {
    const local = expression.getText().split(".").at(-1)!;
    return imported.find(({ name }) => name.text === local)?.propertyName?.text ?? local;
  });
}
