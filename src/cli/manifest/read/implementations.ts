// Which classes implement a type. Only `implements` and `extends` count: having the same members
// is often a coincidence.
import { attempt, Inexpressible } from "../problem.ts";
import { ts } from "./compiler.ts";
import type { Project } from "./program.ts";
import { identify, spell } from "./spelling.ts";
import { isConcreteClass, scopeWithin, substitute, targetOf, type Typed } from "./typed.ts";

/** The classes in the given files. */
export class Classes {
  /** In the order of their paths, then of their places in the file. */
  readonly all: TS.InterfaceType[] = [];
  #checker: TS.TypeChecker;
  /** The concrete classes, under each class, interface or alias that they descend from. */
  #heirs = new Map<TS.Symbol | undefined, { heir: TS.InterfaceType; ancestor: Typed }[]>();

  constructor({ checker, sources }: Project) {
    this.#checker = checker;
    const visit = (node: TS.Node): void => {
      if (ts.isClassLike(node)) this.#add(node);
      ts.forEachChild(node, visit);
    };
    for (const file of sources) if (!file.isDeclarationFile) visit(file);
  }

  /** The concrete classes that descend from `wanted`; a generic one with arguments that fit. */
  implementing(wanted: Typed): Typed[] {
    const found = new Map<TS.Type, Typed>();
    for (const { heir, ancestor } of this.#heirs.get(headOf(wanted.type)) ?? []) {
      const bound = new Map<TS.Type, Typed>();
      if (this.#unify(ancestor, wanted, bound)) found.set(heir, this.instanceOf(heir, bound));
    }
    return [...found.values()];
  }

  /** A class's instance type, with defaults for the type parameters that are not `bound`. */
  instanceOf(type: TS.InterfaceType, bound: Typed["scope"] = new Map()): Typed {
    const scope = new Map(bound);
    for (const parameter of type.typeParameters ?? []) {
      const fallback = this.#checker.getDefaultFromTypeParameter(parameter);
      if (fallback && !scope.has(parameter)) scope.set(parameter, { type: fallback, scope });
    }
    return { type, scope };
  }

  #add(node: TS.ClassLikeDeclaration): void {
    const { symbol } = this.#checker.getTypeAtLocation(node);
    const heir = symbol && targetOf(this.#checker.getDeclaredTypeOfSymbol(symbol));
    if (!heir) return;
    this.all.push(heir);
    if (!isConcreteClass(heir)) return;
    for (const ancestor of this.#ancestors({ type: heir, scope: new Map() }, [])) {
      const head = headOf(ancestor.type);
      if (!head) continue;
      if (!this.#heirs.has(head)) this.#heirs.set(head, []);
      this.#heirs.get(head)!.push({ heir, ancestor });
    }
  }

  /** `below` ends the search in code that wrongly has a type extend itself. */
  *#ancestors(typed: Typed, below: TS.Type[]): Generator<Typed> {
    const { type } = typed;
    const target = targetOf(type);
    if (below.includes(target ?? type)) return;
    const scope = target ? scopeWithin(this.#checker, typed) : typed.scope;
    const parents = type.isIntersection() ? type.types : (target?.symbol.declarations ?? [])
      .flatMap((node) => (node as TS.ClassLikeDeclaration).heritageClauses ?? [])
      .flatMap((clause) => clause.types.map((node) => this.#checker.getTypeAtLocation(node)));
    for (const type of parents) {
      yield { type, scope };
      yield* this.#ancestors({ type, scope }, [...below, target ?? typed.type]);
    }
  }

  /** Whether `pattern` can be `wanted`, given the types that this puts in `bound`. */
  #unify(patternIn: Typed, wantedIn: Typed, bound: Map<TS.Type, Typed>): boolean {
    const [pattern, wanted] = [substitute(patternIn), substitute(wantedIn)];
    if (pattern.type.flags & ts.TypeFlags.TypeParameter) {
      const earlier = bound.get(pattern.type);
      if (earlier) return this.#areSame(earlier, wanted);
      bound.set(pattern.type, wanted);
      const limit = this.#checker.getBaseConstraintOfType(pattern.type);
      return !limit || this.#checker.isTypeAssignableTo(wanted.type, limit);
    }
    const head = headOf(pattern.type);
    if (!head) return this.#areSame(pattern, wanted);
    if (head !== headOf(wanted.type)) return false;
    const [patterns, wanteds] = [this.#argumentsOf(pattern), this.#argumentsOf(wanted)];
    return patterns.every((pattern, index) => this.#unify(pattern, wanteds[index]!, bound));
  }

  #argumentsOf(typed: Typed): Typed[] {
    if (targetOf(typed.type)) return [...scopeWithin(this.#checker, typed).values()];
    return typed.type.aliasTypeArguments?.map((type) => ({ type, scope: typed.scope })) ?? [];
  }

  /** Types that cannot be spelt are the same if the compiler finds no difference either. */
  #areSame(a: Typed, b: Typed): boolean {
    const [first, second] = [a, b].map((typed) => attempt(() => spell(this.#checker, typed)));
    if (first instanceof Inexpressible || second instanceof Inexpressible) {
      return this.#checker.isTypeAssignableTo(a.type, b.type) &&
        this.#checker.isTypeAssignableTo(b.type, a.type);
    }
    return identify(first!) === identify(second!);
  }
}

/** The class, interface or alias that a type is an instance of. */
function headOf(type: TS.Type): TS.Symbol | undefined {
  return targetOf(type)?.symbol ?? type.aliasSymbol;
}
