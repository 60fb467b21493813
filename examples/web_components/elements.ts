/// <reference lib="dom" />
// The browser constructs elements, so each asks the closest container for what it needs.
import { attachContainer, closestContainer, type Scope } from "@rulewire/inject";
import { Basket, PriceFormat } from "./services.ts";
import { PerTab } from "./wiring.ts";

function containerOf(node: Node): Scope {
  const container = closestContainer(node);
  if (!container) throw new Error("Attach a container above this element first");
  return container;
}

export class PriceTag extends HTMLElement {
  static observedAttributes = ["cents"];

  connectedCallback(): void {
    const cents = Number(this.getAttribute("cents"));
    this.textContent = containerOf(this).get(PriceFormat).format(cents);
  }

  attributeChangedCallback(): void {
    if (this.isConnected) this.connectedCallback();
  }
}

function button(part: string, label: string, onclick: () => void): HTMLButtonElement {
  const element = Object.assign(document.createElement("button"), { textContent: label, onclick });
  element.part.add(part);
  return element;
}

/** Has a scope for as long as it is in the page. */
export class BasketTab extends HTMLElement {
  readonly #root = this.attachShadow({ mode: "open" });
  #scope: Scope | undefined;

  connectedCallback(): void {
    this.#scope = containerOf(this.parentNode!).createScope(PerTab, this.title);
    attachContainer(this, this.#scope);

    const total = document.createElement("price-tag");
    const add = button("add", "Add a ticket", () => {
      // From inside the shadow root, the closest container is this tab's scope.
      const basket = containerOf(add).get(Basket);
      basket.add(1250);
      total.setAttribute("cents", String(basket.cents));
    });
    const { title } = this.#scope.get(Basket);
    this.#root.replaceChildren(title, total, add, button("close", "Close", () => this.remove()));
  }

  disconnectedCallback(): void {
    this.#scope?.disposeSync();
  }
}
