// The small pieces that the views share.
import { type Child, type Element, tag } from "./dom.ts";
import { counted, grouped, isFaulty } from "./model.ts";
import type { Item, Model, ProblemData } from "./types.ts";

/** The class that colours an item. */
export function toneOf(item: Item): string {
  return isFaulty(item) ? "faulty" : item.node.lifetime ?? "neutral";
}

/** An entry of a list reads as in the other drawings: `Handler #2 = CancelOrder`. */
export function nameOf({ node: { name, entry } }: Item): string {
  const shown = name.trim() ? name : `"${name}"`;
  if (!entry) return shown;
  return `${shown} #${entry.position}${entry.builds === null ? "" : ` = ${entry.builds}`}`;
}

/** Lets a long name wrap between its words, such as before a capital or after a slash. */
export function wrappable(name: string): Child {
  return name.split(/(?<=\p{Ll})(?=\p{Lu})|(?<=[_./:])/u)
    .map((word, index) => [index > 0 && tag("wbr", {}), word]);
}

export function lifetimeOf({ node }: Item): string {
  return node.scope === null ? node.lifetime ?? "cannot be built" : `${node.scope} scope`;
}

/** A line on an item, to go with its name. */
export function captionOf(item: Item): string {
  const { keys, module, problems } = item.node;
  const mark = isFaulty(item) && `✗ ${problems.join(", ")}`;
  if (keys) return mark || counted(keys.length, "key");
  return [mark || lifetimeOf(item), module].filter(Boolean).join(" · ");
}

export function itemLink(item: Item): Element {
  const name = tag("span", {}, wrappable(nameOf(item)));
  return tag("a", { class: `item ${toneOf(item)}`, href: item.href }, name);
}

export function badges(codes: string[]): Element[] {
  return codes.map((code) => tag("span", { class: "badge" }, code));
}

export function section(title: string, count: number | undefined, ...content: Child[]): Element {
  const total = count !== undefined && [" ", tag("small", {}, grouped(count))];
  return tag("section", {}, tag("h2", {}, title, total), content);
}

/** Puts the first `limit` entries into `list`, and returns a button for the rest if there are any. */
export function fillInPart<T>(
  list: Element,
  entries: T[],
  limit: number,
  render: (entry: T) => Element,
): Element | undefined {
  for (const entry of entries.slice(0, limit)) list.append(render(entry));
  if (entries.length <= limit) return undefined;
  const button = tag("button", {}, `Show all ${grouped(entries.length)}`);
  button.addEventListener("click", () => {
    const rest = entries.slice(limit).map(render);
    for (const element of rest) list.append(element);
    rest[0]!.querySelector("a")?.focus();
    button.remove();
  });
  return button;
}

export function table<T>(headings: string[], entries: T[], cells: (entry: T) => Child[]): Child {
  if (entries.length === 0) return tag("p", { class: "quiet" }, "None.");
  const body = tag("tbody", {});
  const row = (entry: T) => tag("tr", {}, cells(entry).map((cell) => tag("td", {}, cell)));
  const more = fillInPart(body, entries, 40, row);
  const head = tag("thead", {}, tag("tr", {}, headings.map((text) => tag("th", {}, text))));
  return [tag("div", { class: "panel" }, tag("table", {}, head, body)), more];
}

/** Keys that each need the next. Of a very long path, only the ends are shown. */
export function trail(steps: Child[]): Element {
  const atEachEnd = 12;
  const omitted = steps.length - 2 * atEachEnd;
  const shown = omitted > 1
    ? [...steps.slice(0, atEachEnd), `(${omitted} more)`, ...steps.slice(-atEachEnd)]
    : steps;
  return tag("ol", { class: "trail" }, shown.map((step) => tag("li", {}, step)));
}

/** Opens to show the whole message, with its cure. */
export function problemCard({ keys }: Model, { code, message, path }: ProblemData): Element {
  // The badge and the path say the rest of the first line, unless an "it" refers back to that.
  const headline = message.split("\n")[0]!
    .replace(/^Cannot build .*?: (?!its? )/, "").replace(` [${code}]`, "");
  const steps = path.map(({ name, id }) => id === undefined ? name : itemLink(keys[id]!));
  return tag(
    "article",
    { class: "problem" },
    tag("h3", {}, badges([code]), " ", headline),
    trail(steps),
    tag("details", {}, tag("summary", {}, "How to fix it"), tag("pre", {}, message)),
  );
}

export function problemList(model: Model, problems: ProblemData[]): Child {
  const list = tag("div", { class: "problems" });
  return [list, fillInPart(list, problems, 5, (problem) => problemCard(model, problem))];
}

/** The problems that any of these keys causes. */
export function problemsOf({ data, keys }: Model, suspects: Item[]): ProblemData[] {
  const ids = new Set(suspects.map(({ node }) => node.id));
  return data.problems.filter(({ code, path }) =>
    path.some(({ id = -1 }) => ids.has(id) && keys[id]!.node.problems.some((own) => own === code))
  );
}
