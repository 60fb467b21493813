import type { Container, Graph } from "../../../mod.ts";
import type { Filters, Selection } from "./select.ts";

/** What the user asked to see. */
export interface Subject {
  file: string;
  container: Container;
  whole: Graph;
  filters: Filters;
  selection: Selection;
  byModule: boolean;
}
