// What a new file changes, against one that this or an earlier release wrote, in either form.
import { compare } from "../paths.ts";
import { ts } from "../read/compiler.ts";

/** One thing that a generated file says about a key. */
interface Fact {
  kind: "import" | "export" | "rule" | "entry";
  /** The name of the key. */
  subject: string;
  text: string;
  /** The text without what a formatter may change. */
  id: string;
}

/** How two generated files differ. */
export class Difference {
  /** Whether they are the same but for white space. */
  readonly isNone: boolean;
  /** Each export, rule and entry that went or came, by key. */
  readonly lines: string[];
  #oldWords: Set<string>;
  #changed: Set<string>;

  constructor(oldText: string, newText: string) {
    const [oldFile, newFile] = [parse(oldText), parse(newText)];
    const oldWords = wordsIn(oldFile);
    this.#oldWords = new Set(oldWords);
    this.isNone = oldWords.join("\n") === wordsIn(newFile).join("\n");

    const [before, after] = [factsIn(oldFile), factsIn(newFile)];
    const changes = [
      ...without(before, after).map(({ subject, text }) => ({ subject, line: `- ${text}` })),
      ...without(after, before).map(({ subject, text }) => ({ subject, line: `+ ${text}` })),
      ...reordered(before, after)
        .map((subject) => ({ subject, line: `~ The entries of ${subject} are in another order.` })),
    ];
    this.#changed = new Set(changes.map(({ subject }) => subject));
    this.lines = changes.sort((a, b) => compare(a.subject, b.subject)).map(({ line }) => line);
  }

  /** Whether the old file said something else about the key of this name, or nothing. */
  touches(name: string): boolean {
    return this.#changed.has(name) || !this.#oldWords.has(name.split(/[.[]/)[0]!);
  }
}

function parse(text: string): TS.SourceFile {
  return ts.createSourceFile("out.ts", text, ts.ScriptTarget.Latest, true);
}

/** The tokens of a file, each after its comments, which have lost their white space. */
function wordsIn(node: TS.Node): string[] {
  const children = node.getChildren().filter((child) => !ts.isJSDoc(child));
  if (children.length > 0 || node.kind === ts.SyntaxKind.SyntaxList) {
    return children.flatMap(wordsIn);
  }
  const comments = node.getSourceFile().text.slice(node.pos, node.getStart());
  return [comments.replace(/\s/g, ""), node.getText()];
}

/** The facts that `others` lack. An import counts only where its name now means something else. */
function without(facts: Fact[], others: Fact[]): Fact[] {
  const ids = new Set(others.map(({ id }) => id));
  const imported = new Set(others.filter(({ kind }) => kind === "import").map((x) => x.subject));
  return facts
    .filter(({ kind, subject, id }) =>
      !ids.has(id) && (kind !== "import" || imported.has(subject))
    );
}

/** The lists whose common entries have changed places. */
function reordered(before: Fact[], after: Fact[]): string[] {
  const common = (facts: Fact[], others: Fact[], list: string) =>
    facts.filter(({ kind, subject }) => kind === "entry" && subject === list).map(({ id }) => id)
      .filter((id) => others.some((other) => other.id === id)).join();
  const lists = new Set(after.filter(({ kind }) => kind === "entry").map(({ subject }) => subject));
  return [...lists].filter((list) => common(before, after, list) !== common(after, before, list));
}

function factsIn(file: TS.SourceFile): Fact[] {
  const facts: Fact[] = [];
  function add(kind: Fact["kind"], subject: TS.Node, code: string): void {
    const text = code.replace(/\s+/g, " ").replace(/(?<=[[(]) |,? (?=[\])])|,(?= \})|;$/g, "");
    const id = text.replace(/[ ,]/g, "").replaceAll("'", '"');
    facts.push({
      kind,
      subject: ts.isStringLiteral(subject) ? subject.text : subject.getText(),
      text,
      id,
    });
  }

  for (const statement of file.statements) {
    if (ts.isImportDeclaration(statement)) {
      const { name, namedBindings: named } = statement.importClause ?? {};
      const items = named && ts.isNamedImports(named) ? named.elements.map((x) => x.name) : [];
      for (const item of name ? [name] : items) {
        add("import", item, `import ${item.text} from ${statement.moduleSpecifier.getText()}`);
      }
    } else if (ts.isFunctionDeclaration(statement) && statement.name?.text === "manifests") {
      for (const line of statement.body?.statements ?? []) {
        const call = ts.isExpressionStatement(line) && line.expression;
        const key = call && ts.isCallExpression(call) && call.arguments[0];
        add(line.getText().includes("addRule") ? "entry" : "rule", key || line, line.getText());
      }
    } else if (ts.isInterfaceDeclaration(statement) && statement.name.text === "Services") {
      for (const member of statement.members) {
        add("export", member.name ?? member, member.getText());
      }
    } else if (ts.isVariableStatement(statement)) {
      for (const { name, type, initializer: value } of statement.declarationList.declarations) {
        if (statement.modifiers) {
          add("export", name, `export const ${name.getText()}: ${type?.getText()}`);
        } else if (value) addPlainTable(value);
      }
    }
  }

  /** The plain form has the names of its required inputs in an array, and its rules in objects. */
  function addPlainTable(table: TS.Expression): void {
    if (ts.isArrayLiteralExpression(table)) {
      for (const item of table.elements) add("rule", item, `required input ${item.getText()}`);
    }
    for (const rule of ts.isObjectLiteralExpression(table) ? table.properties : []) {
      const body = ts.isPropertyAssignment(rule) && ts.isArrowFunction(rule.initializer) &&
        rule.initializer.body;
      const name = rule.name ?? rule;
      if (!body || !ts.isArrayLiteralExpression(body)) add("rule", name, rule.getText());
      else {for (const x of body.elements) {
          add("entry", name, `entry ${x.getText()} of ${name.getText()}`);
        }}
    }
  }
  return facts;
}
