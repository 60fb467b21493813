// Where the page's script starts. ../html.ts says how this folder becomes that script.
import { browser, type Child, type Element, tag } from "./dom.ts";
import { keyView } from "./key_view.ts";
import { counted, createModel, itemAt } from "./model.ts";
import { moduleView, overview } from "./module_views.ts";
import { nameOf } from "./parts.ts";
import { createSearch } from "./search.ts";
import type { Item, Model, PageData } from "./types.ts";

export function drawHeader({ data }: Model, search: Element): Element {
  const { length } = data.problems;
  const legend = ["singleton", "scoped", "transient"]
    .map((lifetime) => tag("span", { class: `item ${lifetime}` }, lifetime));
  const problems = length > 0 &&
    tag("a", { class: "item faulty", href: "#" }, counted(length, "problem"));
  return tag(
    "header",
    {},
    tag("a", { class: "home", href: "#" }, "Overview"),
    search,
    tag("div", { class: "legend" }, legend, problems),
  );
}

export function viewOf(model: Model, item: Item | undefined, hash: string): Child {
  if (item) return item.node.keys ? moduleView(model, item) : keyView(model, item);
  const [wanted] = new URLSearchParams(hash.slice(1)).values();
  const notice = wanted &&
    tag("p", { class: "notice", role: "alert" }, `The link names "${wanted}", which is not here.`);
  return [notice, overview(model)];
}

export function start(data: PageData): void {
  const { document, location } = browser();
  const model = createModel(data);
  const main = tag("main", {});
  const partial = data.options &&
    tag("p", { class: "notice" }, "This is a part of the wiring: ", tag("code", {}, data.options));

  function show(): void {
    const item = itemAt(model, location.hash);
    document.title = item ? `${nameOf(item)} · ${data.title}` : data.title;
    main.replaceChildren(tag("div", {}, partial, viewOf(model, item, location.hash)));
    // In a narrow window, the neighbourhood scrolls sideways.
    main.querySelector("[aria-current=page]")?.scrollIntoView({
      block: "nearest",
      inline: "center",
    });
    browser().scrollTo(0, 0);
  }

  /** The link that had the focus is gone, so the keyboard goes on from the new heading. */
  function navigate(): void {
    show();
    main.querySelector("h1")!.focus({ preventScroll: true });
  }

  const search = createSearch([...model.keys, ...model.modules], ({ href }) => {
    if (location.hash === href) navigate();
    else location.hash = href;
  });
  document.body.append(drawHeader(model, search), main);
  browser().addEventListener("hashchange", navigate);
  show();
}
