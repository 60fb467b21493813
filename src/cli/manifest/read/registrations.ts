// What the sources register with another container. No wiring is taken from this, as it is code
// that may or may not run. It only shows where the project does otherwise than its types suggest.
import { ts } from "./compiler.ts";
import type { Project } from "./program.ts";
import { classNamedBy, identifyToken, undefer } from "./tokens.ts";

/** A provider for one token. */
export interface Registration {
  node: TS.Node;
  /** As `identifyToken` gives it. */
  token: string;
  /** The method or property that says what supplies the token, such as `useFactory`. */
  how: string;
  /** The instance type of the class that it constructs, if that is all that it does. */
  made?: TS.Type;
  /** Whether it says that there is one instance. */
  isSingleton: boolean;
}

type Found = Pick<Registration, "how" | "isSingleton"> & {
  token: TS.Expression;
  made?: TS.Expression;
};

/** Spares most files the search. */
const MAY_REGISTER =
  /\b(use|provide)(Class|Existing|Factory|Token|Value)\b|\b(re)?bind\b|container/i;

/** Those in the user's files, for NestJS, InversifyJS, tsyringe, TypeDI and typed-inject. */
export function findRegistrations({ checker, program, owns }: Project): Registration[] {
  const registrations: Registration[] = [];
  function visit(node: TS.Node): void {
    const found = ts.isObjectLiteralExpression(node)
      ? inProvider(node)
      : ts.isCallExpression(node) && (inBind(node) ?? inRegister(node) ?? inProvide(node));
    if (found) {
      const token = identifyToken(checker, undefer(checker, found.token));
      const made = found.made && classNamedBy(checker, undefer(checker, found.made));
      registrations.push({ ...found, node, token, made });
    }
    ts.forEachChild(node, visit);
  }
  for (const file of program.getSourceFiles()) {
    if (!file.isDeclarationFile && owns(file) && MAY_REGISTER.test(file.text)) visit(file);
  }
  return registrations;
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
  if (values.has("scope")) return { token, how: `${how} and a scope`, isSingleton: false };
  const made = /^use(Class|Existing|Token)$/.test(how) ? values.get(how) : undefined;
  return { token, how, made, isSingleton: false };
}

/** `bind(A).to(B).inSingletonScope()`, from its call of `to`. */
function inBind(node: TS.CallExpression): Found | undefined {
  const callee = node.expression;
  if (!ts.isPropertyAccessExpression(callee) || !/^to($|[A-Z])/.test(callee.name.text)) return;
  const bind = callee.expression;
  if (!ts.isCallExpression(bind) || !/(^|\.)(re)?bind$/.test(bind.expression.getText())) return;
  const [token] = bind.arguments;
  const how = callee.name.text;
  const made = how === "toSelf"
    ? token
    : /^to(Service)?$/.test(how)
    ? node.arguments[0]
    : undefined;
  const isSingleton = ts.isPropertyAccessExpression(node.parent) &&
    node.parent.name.text === "inSingletonScope";
  return token && { token, how, made, isSingleton };
}

/** `container.register(A, B)` and its like, and `Container.set(A, value)`. */
function inRegister(node: TS.CallExpression): Found | undefined {
  const callee = node.expression;
  const [token, provider, options] = node.arguments;
  if (!token || !ts.isPropertyAccessExpression(callee)) return undefined;
  const how = callee.name.text;
  if (!/^(register(Singleton|Instance|Type)?|set)$/.test(how)) return undefined;
  if (!/container/i.test(callee.expression.getText())) return undefined;
  if (how === "set" || how === "registerInstance") return { token, how, isSingleton: true };

  const isSingleton = /Singleton/.test(how + options?.getText());
  const found = provider && ts.isObjectLiteralExpression(provider) && inProvider(provider, token);
  return { token, how, made: provider ?? token, ...found, isSingleton };
}

/** `injector.provideClass("a", A)` and its like. */
function inProvide({ expression: callee, arguments: args }: TS.CallExpression): Found | undefined {
  const [token, provider, scope] = args;
  if (!token || !ts.isPropertyAccessExpression(callee)) return undefined;
  const how = callee.name.text;
  if (!/^provide(Class|Factory|Value)$/.test(how)) return undefined;
  if (scope && !/singleton/i.test(scope.getText())) {
    return { token, how: `${how} and a scope`, isSingleton: false };
  }
  return { token, how, made: how === "provideClass" ? provider : undefined, isSingleton: true };
}
