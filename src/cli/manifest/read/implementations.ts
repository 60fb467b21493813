// Which classes implement a type. Only `implements` and `extends` count: having the same members
// is often a coincidence.
import { attempt, Inexpressible } from "../problem.ts";
import { ts } from "./compiler.ts";
import type { Project } from "./program.ts";
import { identify, isUnresolved, spell } from "./spelling.ts";
import { isConcreteClass, scopeWithin, substitute, targetOf, type Typed } from "./typed.ts";

/** A concrete class, and one of the types that it descends from. */
interface Descent {
  heir: TS.InterfaceType;
  ancestor: Typed;
}

/** A concrete class with an `implements` or `extends`, its own or inherited, that leads nowhere. */
export interface Orphan {
  heir: TS.InterfaceType;
  clause: TS.ExpressionWithTypeArguments;
}

/** A class that descends from the wanted generic type, and how well its type arguments fit. */
export interface Relative {
  typed: Typed;
  fit: "exact" | "assignable" | "none";
  /** What it descends from, as in `Handler<Pay>`. */
  ancestor: Typed;
}

/** The classes in the user's files. */
export class Classes {
  /** Those of the given files, in the order of their paths, then of their places in the file. */
  readonly all: TS.InterfaceType[] = [];
  /** Those of the given files that may implement more than can be seen. */
  readonly orphans: Orphan[] = [];
  #checker: TS.TypeChecker;
  /** The given classes, under each class, interface or alias that they descend from. */
  #given = new Map<TS.Symbol | undefined, Descent[]>();
  /** The same for the files that are only imported. */
  #outside = new Map<TS.Symbol | undefined, Descent[]>();

  constructor({ checker, program, sources }: Project) {
    this.#checker = checker;
    const visit = (node: TS.Node, isGiven: boolean): void => {
      if (ts.isClassLike(node)) this.#add(node, isGiven);
      ts.forEachChild(node, (child) => visit(child, isGiven));
    };
    const given = new Set(sources);
    for (const file of new Set([...sources, ...program.getSourceFiles()])) {
      if (!file.isDeclarationFile) visit(file, given.has(file));
    }
  }

  /** The given classes that descend from `wanted`; a generic one with arguments that fit. */
  implementing(wanted: Typed): Typed[] {
    return this.#exact(this.#given, wanted);
  }

  /** The same, among the classes of files that are imported but were not given. */
  implementingOutside(wanted: Typed): Typed[] {
    return this.#exact(this.#outside, wanted);
  }

  /** The given classes that descend from `wanted` with any type arguments. */
  relativesOf(wanted: Typed): Relative[] {
    const found = new Map<TS.Type, Relative>();
    for (const { heir, ancestor } of this.#given.get(headOf(wanted.type)) ?? []) {
      const bound = new Map<TS.Type, Typed>();
      const relative: Relative = this.#unify(ancestor, wanted, bound)
        ? { typed: this.instanceOf(heir, bound), ancestor, fit: "exact" }
        : { typed: this.instanceOf(heir), ancestor, fit: this.#fit({ heir, ancestor }, wanted) };
      if (relative.fit !== "none" || !found.has(heir)) found.set(heir, relative);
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

  #add(node: TS.ClassLikeDeclaration, isGiven: boolean): void {
    const { symbol } = this.#checker.getTypeAtLocation(node);
    const heir = symbol && targetOf(this.#checker.getDeclaredTypeOfSymbol(symbol));
    if (!heir) return;
    if (isGiven) this.all.push(heir);
    if (!isConcreteClass(heir)) return;
    const index = isGiven ? this.#given : this.#outside;
    for (const { clause, ...ancestor } of this.#ancestors({ type: heir, scope: new Map() }, [])) {
      if (isUnresolved(this.#checker, ancestor.type)) {
        if (isGiven && clause) this.orphans.push({ heir, clause });
        continue;
      }
      const head = headOf(ancestor.type);
      if (!head) continue;
      if (!index.has(head)) index.set(head, []);
      index.get(head)!.push({ heir, ancestor });
    }
  }

  /** `below` ends the search in code that wrongly has a type extend itself. */
  *#ancestors(typed: Typed, below: TS.Type[]): Generator<Typed & Partial<Pick<Orphan, "clause">>> {
    const { type } = typed;
    const target = targetOf(type);
    if (below.includes(target ?? type)) return;
    const scope = target ? scopeWithin(this.#checker, typed) : typed.scope;
    const parents = type.isIntersection()
      ? type.types.map((type) => ({ type, scope }))
      : (target?.symbol.declarations ?? [])
        .flatMap((node) => (node as TS.ClassLikeDeclaration).heritageClauses ?? [])
        .flatMap(({ types }) => types)
        .map((clause) => ({ type: this.#checker.getTypeAtLocation(clause), scope, clause }));
    for (const parent of parents) {
      yield parent;
      yield* this.#ancestors(parent, [...below, target ?? typed.type]);
    }
  }

  #exact(index: Map<TS.Symbol | undefined, Descent[]>, wanted: Typed): Typed[] {
    const found = new Map<TS.Type, Typed>();
    for (const { heir, ancestor } of index.get(headOf(wanted.type)) ?? []) {
      const bound = new Map<TS.Type, Typed>();
      if (this.#unify(ancestor, wanted, bound)) found.set(heir, this.instanceOf(heir, bound));
    }
    return [...found.values()];
  }

  /** How a class fits `wanted` when its type arguments are others. */
  #fit({ heir, ancestor }: Descent, wanted: Typed): Relative["fit"] {
    const wanteds = this.#argumentsOf(wanted).map(substitute);
    const areRelated = this.#argumentsOf(ancestor)
      .every((argument, index) => this.#areRelated(substitute(argument), wanteds[index]!));
    // The compiler cannot be asked about a `Handler<T>` whose `T` is `any` only in our scope.
    const isAssignable = this.#checker.isTypeAssignableTo(heir, wanted.type) ||
      wanteds.every(({ type }) => type.flags & ts.TypeFlags.Any);
    return isAssignable && areRelated ? "assignable" : "none";
  }

  /** Two type arguments that merely have the same members, as many events do, are not related. */
  #areRelated(a: Typed, b: Typed): boolean {
    const covers = (wide: Typed, narrow: Typed): boolean => {
      const { type, scope } = wide;
      if (type.flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown)) return true;
      if (type.isUnion() && type.types.some((type) => covers({ type, scope }, narrow))) return true;
      return [narrow, ...this.#ancestors(narrow, [])].some((typed) => this.#areSame(typed, wide));
    };
    if (covers(a, b) || covers(b, a)) return true;
    const isNarrower = this.#checker.isTypeAssignableTo(a.type, b.type);
    const isWider = this.#checker.isTypeAssignableTo(b.type, a.type);
    return isNarrower !== isWider;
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
