// Types that put a cure into the compiler's errors. It prints a union as the name of its alias with
// the type arguments, so a sentence among those lands in an error's first line. They accept and
// refuse nothing of their own. tests/types/advice.ts holds the words for each slip.
import type { Class, Dependency, DependencyForm, Token } from "../keys/types.ts";

/** For the compiler only. Accepts just what `T` does, and shows `Advice` when it refuses. */
// `void` stays bare, since only so does it let a lambda return anything.
export type Advised<Advice, T> = T | Exclude<T, void> & { readonly "~advice": Advice };

/**
 * For the compiler only. The same for a rest parameter. The condition stays open while `List` is
 * generic, which lets generic code spread the parameter into another call.
 */
export type AdvisedRest<Advice, List> = [List] extends [never] ? List : AdvisedList<Advice, List>;

/**
 * An intersection, since a union would keep the list's types from its literals and lambdas.
 *
 * @internal
 */
type AdvisedList<_Advice, List> = List & { readonly length: number };

/** For the compiler only. The advice where `Given` cannot be inferred. */
export type AnyRuleAdvice =
  "write useInstance(value), get(TheClass) or useAsyncFactory(async () => value, [])";

/** For the compiler only. What to write in place of `Given`, if it is no rule for a `T`. */
// deno-fmt-ignore
export type RuleAdvice<Given, T> =
  // Functions come before `Class`, which they all fit without `strictBindCallApply`.
  Given extends abstract new (...args: never) => unknown ? Cures["class"]
  : Given extends (...args: never) => infer Result ? FunctionAdvice<Given, Result, T>
  : Given extends { readonly "~builds": infer Result } ? ResultAdvice<Result>
  : Given extends Class ? Cures["class"]
  : Given extends Token ? Cures["token"]
  : Given extends DependencyForm ? Cures["form"]
  : Given extends PromiseLike<unknown> ? Cures["promise"]
  : Cures["value"];

/**
 * Where the key stands for a function, one that fits it was meant as the value.
 *
 * @internal
 */
type FunctionAdvice<Given, Result, T> = [Given, T] extends [T, (...args: never) => unknown]
  ? Cures["value"]
  : ResultAdvice<Result>;

/**
 * For a lambda or helper whose `Result` does not fit.
 *
 * @internal
 */
type ResultAdvice<Result> = [Result] extends [PromiseLike<unknown>] ? Cures["promise"]
  : Cures["result"];

/**
 * For the compiler only. Accepts just what `Dependency` does, and shows `Advice` when it refuses.
 */
export type AnyDependency<Advice = Cures["dependency"]> =
  | Dependency
  | DependencyForm & Refused<Advice>;

/**
 * For the compiler only. Beside a list's own type, it puts advice on each entry of `Given` that is
 * no dependency at all. Where there is no such entry it is `never`, and so adds nothing to an
 * error.
 */
export type EntryAdvice<Given> = Given extends never ? Given // Has the compiler infer `Given`.
  : Given extends readonly Dependency[] ? never
  : Given extends readonly unknown[]
    ? { readonly [I in keyof Given]: RefusedEntry<Given[I]> } & { readonly "~overloads": never }
  : never;

/**
 * What to write in place of `Given`, if it is no dependency.
 *
 * @internal
 */
type RefusedEntry<Given> = Given extends Dependency ? never
  : Given extends { readonly "~builds": unknown } ? Refused<Cures["rule"]>
  : Refused<Cures["dependency"]>;

/**
 * Nothing fits it. It knows every property, or the compiler would complain of an object literal's
 * first property, in an error that has no room for the advice.
 *
 * @internal
 */
interface Refused<_Advice> {
  readonly "~advice": never;
  readonly [property: string]: unknown;
}

/**
 * The words for each slip.
 *
 * @internal
 */
interface Cures {
  class: "a class is not a rule: write get(TheClass) or useSoleConstructor(TheClass)";
  token: "a token is not a rule: write get(TheToken)";
  form: "a dependency is not a rule: write useFactory((value) => value, [dependency])";
  value: "a value is not a rule: write useInstance(value)";
  promise: "a promise is not awaited here: write useAsyncFactory(async () => value, [])";
  dependency: "write useInstance(value) for a value, or props({ name: Key }) for an object of keys";
  rule: "a rule is not a dependency: list a key, and give the rule to setRule";
  result: "the rule must give a value of the key's type";
}
