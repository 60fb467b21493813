// The search box: a combobox over all keys and modules.
import { browser, type Element, type PageEvent, tag } from "./dom.ts";
import { captionOf, nameOf, toneOf } from "./parts.ts";
import type { Item } from "./types.ts";

export const MAX_RESULTS = 30;

/** The items that hold every word, in their name or their class's. Closer matches come first. */
export function findMatches(items: Item[], query: string): Item[] {
  const wanted = query.trim().toLowerCase();
  const words = wanted.split(/\s+/);
  const starts = [wanted, words.join("")];
  const rankOf = ({ node }: Item) =>
    starts.some((start) => node.name.toLowerCase().startsWith(start)) ? 0 : 1;
  return items.filter((item) => {
    const text = `${nameOf(item)} ${item.node.constructs ?? ""}`.toLowerCase();
    return words.every((word) => text.includes(word));
  }).sort((a, b) => rankOf(a) - rankOf(b) || a.node.name.length - b.node.name.length);
}

export function drawOption(item: Item, index: number): Element {
  return tag(
    "li",
    { role: "option", id: `result-${index}` },
    tag("span", { class: `item ${toneOf(item)}` }, nameOf(item)),
    tag("span", { class: "quiet" }, item.node.keys && "module · ", captionOf(item)),
  );
}

/** @param open Shows the item that was chosen. */
export function createSearch(items: Item[], open: (item: Item) => void): Element {
  const input = tag("input", {
    role: "combobox",
    placeholder: "Search keys and modules",
    autocomplete: "off",
    spellcheck: "false",
    "aria-label": "Search keys and modules",
    "aria-controls": "results",
    "aria-keyshortcuts": "/",
  });
  const list = tag("ul", { role: "listbox", id: "results", tabindex: -1, "aria-label": "Results" });
  const status = tag("p", { role: "status", class: "quiet" });
  const popup = tag("div", { class: "results" }, list, status);
  let matches: Item[] = [];
  let options: Element[] = [];
  let active = 0;

  function setExpanded(isExpanded: boolean): void {
    popup.hidden = !isExpanded;
    input.setAttribute("aria-expanded", String(isExpanded));
  }

  function activate(index: number): void {
    active = index;
    options.forEach((option, at) => option.setAttribute("aria-selected", String(at === index)));
    input.setAttribute("aria-activedescendant", options[index] ? `result-${index}` : "");
    options[index]?.scrollIntoView({ block: "nearest" });
  }

  function update(): void {
    const isEmpty = input.value.trim() === "";
    matches = isEmpty ? [] : findMatches(items, input.value);
    options = matches.slice(0, MAX_RESULTS).map(drawOption);
    options.forEach((option, index) => option.addEventListener("click", () => choose(index)));
    list.replaceChildren(...options);
    const rest = matches.length - options.length;
    const ending = rest > 0 ? `${rest} more. Type on to narrow them.` : "";
    status.replaceChildren(matches.length === 0 ? "Nothing matches." : ending);
    setExpanded(!isEmpty);
    activate(0);
  }

  function clear(): void {
    input.value = "";
    update();
  }

  function choose(index: number): void {
    const item = matches[index];
    if (!item) return;
    clear();
    open(item);
  }

  function onKey(event: PageEvent): void {
    const count = Math.max(options.length, 1);
    if (event.key === "ArrowDown") activate((active + 1) % count);
    else if (event.key === "ArrowUp") activate((active + count - 1) % count);
    else if (event.key === "Enter") choose(active);
    else if (event.key === "Escape") clear();
    else return;
    event.preventDefault();
  }

  input.addEventListener("input", update);
  input.addEventListener("focus", update);
  input.addEventListener("blur", () => setExpanded(false));
  input.addEventListener("keydown", onKey);
  // The box keeps the focus, or the list would close before the click arrives.
  popup.addEventListener("mousedown", (event) => event.preventDefault());
  browser().addEventListener("keydown", (event) => {
    if (event.key !== "/" || event.target === input || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    input.focus();
  });
  setExpanded(false);
  return tag("div", { role: "search" }, input, tag("kbd", { "aria-hidden": "true" }, "/"), popup);
}
