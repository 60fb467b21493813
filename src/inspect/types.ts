import type { InjectError, InjectErrorCode } from "../errors/inject_error.ts";

/** What {@linkcode validate} and {@linkcode trialRun} found. */
export interface Report {
  /** Whether there is no problem. */
  readonly ok: boolean;
  /** One error per cause. */
  readonly problems: InjectError[];
  /** The display names of the keys that could not be checked. */
  readonly unchecked: string[];
}

/** What a warning is about. A code keeps its meaning from release to release. */
export type WarningCode =
  | "twin-class"
  | "empty-list"
  | "kept-default"
  | "unused"
  | "lazy-async"
  | "set-twice"
  | "listed-twice";

/** Wiring that runs, but is probably a slip. See {@linkcode findWarnings}. */
export interface Warning {
  /** What it is about. */
  readonly code: WarningCode;
  /** Display names, from a root to the key in question. */
  readonly path: readonly string[];
  /** What is amiss, the way there, and what to write. */
  readonly message: string;
}

/** One key, or one `addRule` entry. */
export interface GraphNode {
  /** Its index in the graph's `nodes`. */
  readonly id: number;
  /** The display name, which need not be unique. */
  readonly name: string;
  /** What builds it, such as `"constructor"`, `"factory"`, `"lambda"`, `"alias"` or `"input"`. */
  readonly kind: string;
  /** The name of the class that it constructs, if that is not the key itself. */
  readonly constructs: string | null;
  /** `null` if it cannot be built. */
  readonly lifetime: "singleton" | "transient" | "scoped" | null;
  /** The name of its kind of scope, if it is scoped. */
  readonly scope: string | null;
  /** The name of the module that declared it. */
  readonly module: string | null;
  /** Whether it has an async factory or `initAsync`. */
  readonly async: boolean;
  /** Absent unless it is an `addRule` entry, whose `name` is that of its list. */
  readonly entry?: {
    /** Its place in the list, counted from 1. */
    readonly position: number;
    /**
     * The class or key that its aliases lead to, the class that it constructs, or its function, as
     * in `"connect()"`. `null` for a value, or a function without a name.
     */
    readonly builds: string | null;
  };
  /** Which of the `start` and `stop` hooks it has. Absent if it has neither. */
  readonly hooks?: ("start" | "stop")[];
  /**
   * The names of the kinds of scope for which it takes a `scopeOpener`. Absent if there is none.
   */
  readonly opens?: string[];
  /** The codes of the problems that it causes. */
  readonly problems: InjectErrorCode[];
}

/** One dependency. */
export interface GraphEdge {
  /** The id of the consumer. */
  readonly from: number;
  /** The id of what it needs. */
  readonly to: number;
  /**
   * The forms around the key, outermost first: `optional`, `lazy`, `lazyAsync`, `provider`, `all`,
   * `props`. `fallback` leads from a scope's input to the rule that supplies it outside that scope.
   */
  readonly via: string[];
}

/** A container's wiring as plain JSON data. It holds names, and never values. */
export interface Graph {
  /** Each key once. */
  readonly nodes: GraphNode[];
  /** Each consumer's dependencies, in the order of its parameters. */
  readonly edges: GraphEdge[];
  /** The ids of the nodes from which all others are reached. */
  readonly roots: number[];
}
