// What the decorators of other containers say: those of NestJS, InversifyJS, tsyringe and TypeDI.
// They are known by name, as projects often wrap them or export them anew.
import { ts } from "./compiler.ts";
import { wordsOfPath } from "./origins.ts";
import { classNamedBy, identifyToken, placeMeantBy, undefer } from "./tokens.ts";
import { exportedName } from "./unresolved.ts";

/** What the former container is asked for, beyond the type. Mostly it is decorators that say. */
export interface Qualifier {
  /** Equal for two qualifiers exactly when they ask for the same thing. Empty for a bare one. */
  id: string;
  /** The decorators as they are written. */
  text: string;
  /** What to call a token for it. */
  words: string[];
  /** Words that tell that token from others of its name, the most telling last. */
  hints: string[];
  /** The provider's token, as `identifyToken` gives it. */
  token?: string;
  /** The instance type of the class that it names, as `@Inject(SmtpMailer)` does. */
  named?: TS.Type;
  /** Whether it only names a provider. What another decorator supplies is anybody's guess. */
  isStandard: boolean;
  /** Whether its name says that it injects, which that of `@Column("id")` does not. */
  isInjection: boolean;
  /** Whether `@optional()` goes with it. */
  isOptional?: boolean;
}

interface Decorator {
  node: TS.Decorator;
  name: string;
  args: readonly TS.Expression[];
}

/** These take a provider's token first. */
const BY_TOKEN = /^([iI]nject|multiInject|injectAll|InjectMany|lazyInject|lazyMultiInject)$/;

/** These choose among the providers of one token. */
const BY_TAG = /^(named|tagged)$/;

/** These say where or whether to look, and not for what. */
const NEUTRAL = /^([oO]ptional|Self|SkipSelf|Host|targetName)$/;

/** The qualifier of a parameter or property, if it has decorators. */
export function qualifierOf(checker: TS.TypeChecker, node: TS.Node): Qualifier | undefined {
  const all = decoratorsOf(checker, node);
  const decorators = all.filter(({ name }) => !NEUTRAL.test(name));
  if (decorators.length === 0) return undefined;

  const parts = decorators.map(({ name, args }) => {
    const isByToken = BY_TOKEN.test(name);
    const values = (isByToken ? args.slice(0, 1) : args).map((arg) => undefer(checker, arg));
    const ids = values.map((value) => identifyToken(checker, value));
    const words = values.flatMap(wordsOf);
    const saysNothing = args.length === 0 && !/inject/i.test(name);
    return {
      id: isByToken || saysNothing ? ids.join() : `${name}(${ids})`,
      words: isByToken || words.length > 0 ? words : [name.replace(/^inject/i, "")],
      token: isByToken ? values[0] : undefined,
    };
  });
  const token = parts.find(({ token }) => token)?.token;
  const text = decorators.map(textOf).join(" ");
  const file = wordsOfPath(node.getSourceFile().fileName).slice(-1);
  return {
    id: parts.map(({ id }) => id).sort().join(" ").trim(),
    text,
    hints: [...file, text.replace(/\(.*/, ""), text],
    words: parts.flatMap(({ words }) => words),
    token: token && identifyToken(checker, token),
    named: token && parts.length === 1 ? classNamedBy(checker, token) : undefined,
    isStandard: decorators.every(({ name }) => BY_TOKEN.test(name) || BY_TAG.test(name)),
    isInjection: decorators.some(({ name }) => /inject/i.test(name) || BY_TAG.test(name)),
    isOptional: all.some(({ name }) => /^optional$/i.test(name)),
  };
}

/** Whether a node is `inject(Key)`, as Angular and needle-di have it in place of a decorator. */
export function isInjectCall(checker: TS.TypeChecker, node: TS.Node): boolean {
  return ts.isCallExpression(node) && ts.isIdentifier(node.expression) &&
    /^inject(Async|All)?$/.test(exportedName(checker, node.expression)!);
}

/** The qualifier that `container.get(TOKEN)` amounts to, if the expression is such a call. */
export function qualifierOfLookup(
  checker: TS.TypeChecker,
  node: TS.Expression,
): Qualifier | undefined {
  if (!ts.isCallExpression(node) || node.arguments.length !== 1) return undefined;
  const isLookup = ts.isPropertyAccessExpression(node.expression) &&
    /^(get|resolve)(All)?$/.test(node.expression.name.text);
  if (!isLookup) return undefined;
  const token = node.arguments[0]!;
  const id = identifyToken(checker, token);
  return {
    ...qualifierOfName(""),
    text: node.getText().replace(/\s+/g, " "),
    id,
    token: id,
    words: wordsOf(token),
    named: classNamedBy(checker, token),
    isInjection: true,
  };
}

/** The qualifier of a member of an awilix cradle, whose name is its token. */
export function qualifierOfName(name: string): Qualifier {
  const id = JSON.stringify(name);
  return {
    id,
    token: id,
    text: `the name ${id}`,
    words: [name],
    hints: [],
    isStandard: true,
    isInjection: false,
  };
}

/** What a class decorator asks for that a manifest does not give. */
export interface Wish {
  node: TS.Decorator;
  text: string;
  /** `unstated` is `@injectable()`, whose containers make a transient unless told otherwise. */
  kind: "transient" | "scoped" | "factory" | "unstated";
}

/** The decorator of a class that asks for anything but one instance from its constructor. */
export function wishOf(checker: TS.TypeChecker, node: TS.ClassLikeDeclaration): Wish | undefined {
  const wishes = decoratorsOf(checker, node).map((decorator) => ({
    node: decorator.node,
    text: textOf(decorator),
    kind: kindOfWish(checker, decorator),
  }));
  const wish = wishes.find(({ kind }) => kind && kind !== "unstated") ??
    wishes.find(({ kind }) => kind);
  return wish?.kind && wish.kind !== "singleton" ? { ...wish, kind: wish.kind } : undefined;
}

function kindOfWish(
  checker: TS.TypeChecker,
  { node, name, args }: Decorator,
): Wish["kind"] | "singleton" | undefined {
  const lifetime = (text: string) =>
    /singleton|default/i.test(text)
      ? "singleton"
      : /transient/i.test(text)
      ? "transient"
      : "scoped";

  if (/^(injectable|scoped)$/.test(name) && args[0]) return lifetime(args[0].getText());
  if (/^(injectable|autoInjectable|provide)$/.test(name)) return "unstated";
  if (/singleton|transient|scoped?$/i.test(name)) return lifetime(name + args[0]?.getText());
  const chained = /\.in(\w+)Scope\(/.exec(node.getText());
  if (chained) return lifetime(chained[1]!);

  // By type, so that options which stand in a constant count too.
  for (const arg of args) {
    const options = checker.getTypeAtLocation(arg);
    const option = (name: string) => {
      const declaration = options.getProperty(name)?.valueDeclaration;
      return declaration && (declaration as TS.PropertyAssignment).initializer?.getText();
    };
    if (!(options.flags & ts.TypeFlags.Object)) continue;
    if (options.getProperty("scope")) return lifetime(option("scope") ?? "");
    if (options.getProperty("transient") && option("transient") !== "false") return "transient";
    if (options.getProperty("factory")) return "factory";
  }
  return undefined;
}

export type Hook = "init" | "start" | "stop" | "dispose";

const HOOKS = new Map<string, Hook>([
  ["@postConstruct", "init"],
  ["@preDestroy", "dispose"],
  ["onModuleInit", "init"],
  ["onApplicationBootstrap", "start"],
  ["onModuleDestroy", "dispose"],
  ["beforeApplicationShutdown", "stop"],
  ["onApplicationShutdown", "dispose"],
]);

/** When another container would call a method by itself, if ever. */
export function hookOf(checker: TS.TypeChecker, method: TS.MethodDeclaration): Hook | undefined {
  return [method.name.getText(), ...decoratorsOf(checker, method).map(({ name }) => `@${name}`)]
    .map((name) => HOOKS.get(name)).find((hook) => hook);
}

function decoratorsOf(checker: TS.TypeChecker, target: TS.Node): Decorator[] {
  const nodes = ts.canHaveDecorators(target) ? ts.getDecorators(target) ?? [] : [];
  return nodes.map((node) => {
    const call = ts.isCallExpression(node.expression) ? node.expression : undefined;
    const callee = call?.expression ?? node.expression;
    const name = exportedName(checker, callee) ?? callee.getText();
    return { node, name, args: call?.arguments ?? [] };
  });
}

function textOf({ node }: Decorator): string {
  return node.getText().replace(/\s+/g, " ");
}

function wordsOf(node: TS.Expression): string[] {
  const place = placeMeantBy(node);
  if (place) return wordsOfPath(place).slice(-1);
  if (ts.isCallExpression(node)) return node.arguments.flatMap(wordsOf);
  if (ts.isObjectLiteralExpression(node)) {
    return node.properties.filter(ts.isPropertyAssignment).flatMap((x) => wordsOf(x.initializer));
  }
  if (ts.isPropertyAccessExpression(node)) {
    return wordsOf(node.name.text === "name" ? node.expression : node.name);
  }
  if (ts.isElementAccessExpression(node)) return wordsOf(node.argumentExpression);
  if (!ts.isIdentifier(node) && !ts.isLiteralExpression(node)) return [];
  return [/\p{Ll}/u.test(node.text) ? node.text : node.text.toLowerCase()];
}
