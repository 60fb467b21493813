/// <reference lib="dom" />
// Web components with an app-wide container, a sub-tree that overrides one service, and a scope
// per tab. After `npm install`, serve it with:
//
//   cd examples/web_components && npx esbuild main.ts --bundle --outdir=. --servedir=.
import { attachContainer, buildContainer } from "@rulewire/inject";
import { BasketTab, PriceTag } from "./elements.ts";
import { app, exportMarket, keys } from "./wiring.ts";

function byId(id: string): HTMLElement {
  return document.getElementById(id)!;
}

function note(textContent: string): void {
  byId("activity").append(Object.assign(document.createElement("li"), { textContent }));
}

const container = buildContainer().apply(app, (rc) => rc.setRule(keys.Activity, () => ({ note })));
attachContainer(document.body, container);
attachContainer(byId("export"), container.createChild(exportMarket));

customElements.define("price-tag", PriceTag);
customElements.define("basket-tab", BasketTab);

let opened = 0;
byId("open").onclick = () => {
  byId("tabs").append(Object.assign(new BasketTab(), { title: `Basket ${++opened}` }));
};
