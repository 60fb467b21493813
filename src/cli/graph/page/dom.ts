// The page's way to the browser. JSR refuses a file that refers to the DOM's own types, so the few
// members in use are declared here.

export interface PageEvent {
  key: string;
  target: Element;
  ctrlKey: boolean;
  metaKey: boolean;
  preventDefault(): void;
}

export interface Element {
  value: string;
  hidden: boolean;
  readonly offsetHeight: number;
  classList: { toggle(name: string, on: boolean): void };
  append(...children: (Element | string)[]): void;
  replaceChildren(...children: (Element | string)[]): void;
  setAttribute(name: string, value: string): void;
  addEventListener(type: string, listener: (event: PageEvent) => void): void;
  querySelector(selector: string): Element | null;
  scrollIntoView(options: { block: "nearest"; inline?: "center" }): void;
  focus(options?: { preventScroll: boolean }): void;
  remove(): void;
}

export interface Browser {
  document: {
    title: string;
    body: Element;
    createElement(tag: string): Element;
    createElementNS(namespace: string, tag: string): Element;
  };
  location: { hash: string };
  addEventListener: Element["addEventListener"];
  scrollTo(x: number, y: number): void;
}

/** A string becomes text, and never markup. What is false or missing is left out. */
export type Child = Element | string | false | null | undefined | Child[];

export type Attributes = Record<string, string | number>;

export function browser(): Browser {
  return globalThis as unknown as Browser;
}

export function fill(element: Element, attributes: Attributes, children: Child[]): Element {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  for (const child of children) {
    if (Array.isArray(child)) fill(element, {}, child);
    else if (child) element.append(child);
  }
  return element;
}

export function tag(name: string, attributes: Attributes, ...children: Child[]): Element {
  return fill(browser().document.createElement(name), attributes, children);
}

export function svgTag(name: string, attributes: Attributes, ...children: Child[]): Element {
  const element = browser().document.createElementNS("http://www.w3.org/2000/svg", name);
  return fill(element, attributes, children);
}
