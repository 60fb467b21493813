// What the command hands to the page of `--format html`, and what the page makes of it.
import type { Graph, GraphNode } from "../../../../mod.ts";
import type { ModuleGraph } from "../modules.ts";

export interface ProblemData {
  code: string;
  message: string;
  /** A step has no id if its key is not on the page. */
  path: { name: string; id?: number }[];
}

export interface PageData {
  title: string;
  /** The options that chose this part of the graph, if any did. */
  options: string;
  /** Empty with `--by-module`. */
  keys: Graph;
  modules: ModuleGraph;
  problems: ProblemData[];
}

/** A key or a module, joined to its neighbours. */
export interface Item {
  node: GraphNode & { keys?: string[] };
  /** Its address on the page. It is made of the name, so it outlasts changes to the wiring. */
  href: string;
  needs: Link[];
  usedBy: Link[];
  /** The module of a key. */
  home?: Item;
  /** The keys of a module. */
  members: Item[];
}

/** One neighbour, however many edges lead to it. */
export interface Link {
  item: Item;
  /** The forms around a key, or how often a module is used. Empty for a plain dependency. */
  label: string;
  /** Whether the consumer can be constructed without it. */
  isLoose: boolean;
  /** How many dependencies it stands for. */
  count: number;
}

export interface Model {
  data: PageData;
  keys: Item[];
  modules: Item[];
}

/** A rectangle in a diagram, in pixels. */
export interface Box {
  x: number;
  y: number;
  width: number;
  height: number;
}

export type Point = [x: number, y: number];

/** An arrow in a diagram. */
export interface Wire {
  from: Item;
  to: Item;
  /** SVG path data. */
  path: string;
  classes: string;
}
