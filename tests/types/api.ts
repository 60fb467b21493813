// What has been released stays. Add to these lists, and never take from them.
import { assertType, type IsExact } from "@std/testing/types";
import type { InjectError } from "../../mod.ts";

export type { AnyValue, AssistedConstructor, Class, ConstructorOverloads } from "../../mod.ts";
export type { Container, ContainerEvents, ContainerOptions, DependenciesFor } from "../../mod.ts";
export type { Dependency, DependencyForm, GeneralRule, GeneralTransformRule } from "../../mod.ts";
export type { Graph, GraphEdge, GraphNode, Injected, InjectedEach } from "../../mod.ts";
export type { IsolateOptions } from "../../mod.ts";
export type { InjectErrorCode, Key, LeadingDependencies, Lifetime, Manifest } from "../../mod.ts";
export type { Module, Overloads, ParamName, ParamNames, Params, Props } from "../../mod.ts";
export type { RemainingParameters, Report, Resolved, Rule, RuleConfig } from "../../mod.ts";
export type { RuleHelper, RuleLookup, RuleOptions, Scope, ScopeKind } from "../../mod.ts";
export type { SimpleContainer, Token, TokenOptions, TransformOptions } from "../../mod.ts";
export type { Warning, WarningCode } from "../../mod.ts";

assertType<
  IsExact<
    InjectError["code"],
    | "no-rule"
    | "no-manifest"
    | "multiple-constructors"
    | "circular"
    | "construction-failed"
    | "invalid-rule"
    | "already-built"
    | "captive"
    | "no-scope"
    | "async-not-ready"
    | "disposed"
    | "too-deep"
    | "timed-out"
  >
>(true);
