// What the sources register with another container. No rule is taken from this, as it is code that
// may or may not run. It only shows where the project does otherwise than its types suggest.
import { classMadeBy, valueOf } from "./calls.ts";
import { ts } from "./compiler.ts";
import { nameOfMember } from "./members.ts";
import type { Project } from "./program.ts";
import { classNamedBy, identifyToken, undefer } from "./tokens.ts";

/** A provider for one token. */
export interface Registration {
  node: TS.Node;
  /** As `identifyToken` gives it. */
  token: string;
  /** The method or property that says what supplies the token, such as `useFactory`. */
  how: string;
  /** What it has beyond that, such as a scope or a hook. */
  extra?: string;
  /** The instance type of the class that supplies it, if that can be seen. */
  made?: TS.Type;
  /** The expression that it supplies, if it is a value or a factory that returns one. */
  value?: TS.Expression;
  /** Whether it constructs anew for each use. A value or an alias never does. */
  isTransient: boolean;
}

interface Found extends Pick<Registration, "how" | "extra" | "isTransient"> {
  token: TS.Expression | string;
  /** A class, another token, a value or a factory, as `how` says. */
  provider?: TS.Expression;
}

/** Spares most files the search. */
const MAY_REGISTER =
  /\b(use|provide|as\w*)(Class|Existing|Factory|Function|Token|Value)\b|\b(re)?bind\b|container/i;

/** The ways whose provider is a value or a factory, and those whose provider is another token. */
const BY_VALUE = /Value|Factory|Function|Instance|^set$/;
const BY_ALIAS = /^(toService|useExisting|useToken)$/;

/** The settings of an awilix resolver that do nothing to an instance. Others start or stop it. */
const INERT_SETTING = /^(singleton|scoped|transient|classic|proxy|public)$|lifetime|injectionMode/i;

/** Those in the user's files, for NestJS, InversifyJS, tsyringe, TypeDI, typed-inject and awilix. */
export function findRegistrations({ checker, handwritten }: Project): Registration[] {
  const registrations: Registration[] = [];
  const aliases = new Map<Registration, string>();
  function add(node: TS.Node, { token, how, extra, provider, isTransient }: Found): void {
    const target = provider && undefer(checker, provider);
    const value = target && BY_VALUE.test(how) ? valueOf(checker, resultOf(target)) : undefined;
    const registration = {
      node,
      token: typeof token === "string" ? token : identifyToken(checker, undefer(checker, token)),
      how,
      extra,
      made: value ? classMadeBy(checker, value) : target && classNamedBy(checker, target),
      value,
      isTransient: isTransient && !BY_ALIAS.test(how),
    };
    registrations.push(registration);
    if (target && BY_ALIAS.test(how)) aliases.set(registration, identifyToken(checker, target));
  }
  function visit(node: TS.Node): void {
    const found = ts.isObjectLiteralExpression(node)
      ? inProvider(node)
      : ts.isCallExpression(node) &&
        (inBind(node) ?? inRegister(node) ?? inProvide(node) ?? inResolver(node));
    if (found) add(node, found);
    ts.forEachChild(node, visit);
  }
  handwritten.filter(({ text }) => MAY_REGISTER.test(text)).forEach(visit);
  for (const [alias, target] of aliases) {
    alias.made ??= registrations.find(({ token }) => token === target)?.made;
  }
  return registrations;
}

/** What a function returns, if that is all that it does. */
function resultOf(node: TS.Expression): TS.Expression {
  const body = (ts.isArrowFunction(node) || ts.isFunctionExpression(node)) && node.body;
  const first = body && ts.isBlock(body) && body.statements[0];
  return first && ts.isReturnStatement(first) && first.expression || node;
}

/** `{ provide: A, useClass: B }`. The token stands apart in `register(A, { useClass: B })`. */
function inProvider(node: TS.ObjectLiteralExpression, given?: TS.Expression): Found | undefined {
  const values = new Map(node.properties.map((property) => [
    property.name?.getText() ?? "",
    ts.isPropertyAssignment(property) ? property.initializer : undefined,
  ]));
  const token = given ?? values.get("provide") ?? values.get("token");
  const how = [...values.keys()].find((name) => /^use[A-Z]/.test(name));
  if (!token || !how) return undefined;
  const extra = values.has("scope") ? "a scope" : undefined;
  const isTransient = !values.has("provide") && how !== "useValue";
  return { token, how, extra, provider: values.get(how), isTransient };
}

/** `bind(A).to(B).inSingletonScope()`, from its call of `to`. */
function inBind(node: TS.CallExpression): Found | undefined {
  const callee = node.expression;
  if (!ts.isPropertyAccessExpression(callee) || !/^to($|[A-Z])/.test(callee.name.text)) return;
  const bind = callee.expression;
  if (!ts.isCallExpression(bind) || !/(^|\.)(re)?bind$/.test(bind.expression.getText())) return;
  const [token] = bind.arguments;
  const how = callee.name.text;
  const chain = chainAfter(node);
  const extra = chain.find((name) => /^on[A-Z]/.test(name));
  const isTransient = how !== "toConstantValue" && !chain.includes("inSingletonScope");
  return token &&
    { token, how, extra, provider: how === "toSelf" ? token : node.arguments[0], isTransient };
}

/** `container.register(A, B)` and its like, and `Container.set(A, value)`. */
function inRegister(node: TS.CallExpression): Found | undefined {
  const callee = node.expression;
  const [token, provider, options] = node.arguments;
  if (!token || !ts.isPropertyAccessExpression(callee)) return undefined;
  const how = callee.name.text;
  if (!/^(register(Singleton|Instance|Type)?|set)$/.test(how)) return undefined;
  if (!/container/i.test(callee.expression.getText())) return undefined;

  const found = provider && ts.isObjectLiteralExpression(provider) && inProvider(provider, token) ||
    { token, how, provider: provider ?? token, isTransient: !BY_VALUE.test(how) };
  return /Singleton/.test(how + options?.getText()) ? { ...found, isTransient: false } : found;
}

/** `injector.provideClass("a", A)` and its like. */
function inProvide({ expression: callee, arguments: args }: TS.CallExpression): Found | undefined {
  const [token, provider, scope] = args;
  if (!token || !ts.isPropertyAccessExpression(callee)) return undefined;
  const how = callee.name.text;
  if (!/^provide(Class|Factory|Value)$/.test(how)) return undefined;
  const extra = scope && !/singleton/i.test(scope.getText()) ? "a scope" : undefined;
  return { token, how, extra, provider, isTransient: false };
}

/** `{ a: asClass(A).singleton() }`, or a helper with such a name, whose lifetime is not known. */
function inResolver(node: TS.CallExpression): Found | undefined {
  const how = ts.isIdentifier(node.expression) ? node.expression.text : "";
  const property = /^as\w*(Class|Function|Value)$/.test(how) &&
    ts.findAncestor(node, ts.isPropertyAssignment);
  if (!property || property.initializer.getStart() !== node.getStart()) return undefined;
  const token = JSON.stringify(nameOfMember(property.name));
  const [provider, options] = node.arguments;
  const written = options && ts.isObjectLiteralExpression(options) ? options.properties : [];
  const settings = [...chainAfter(node), ...written.map((x) => x.name?.getText() ?? "")];
  const extra = settings.every((name) => INERT_SETTING.test(name)) ? undefined : "options";
  const isTransient = /^as(Class|Function)$/.test(how) &&
    !/\.singleton\(|SINGLETON/.test(property.initializer.getText());
  return { token, how, extra, provider, isTransient };
}

/** The methods that are called on the result of a call, one after another. */
function chainAfter({ parent }: TS.Node): string[] {
  return ts.isPropertyAccessExpression(parent)
    ? [parent.name.text, ...chainAfter(parent.parent)]
    : [];
}
