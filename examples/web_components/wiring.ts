import { defineScope, type Module, token, useInstance } from "@rulewire/inject";
import { type Activity, Basket, PriceFormat } from "./services.ts";

export const keys = {
  Activity: token<Activity>("Activity"),
  Title: token<string>("Title"),
};

export const PerTab = defineScope("tab", [keys.Title]);

export const app: Module = (rc) =>
  rc.setManifest(PriceFormat, [useInstance("EUR")])
    .setManifest(Basket, [keys.Title, keys.Activity], {
      lifetime: PerTab,
      dispose: (basket) => basket.abandon(),
    });

export const exportMarket: Module = (rc) =>
  rc.setRule(PriceFormat, () => new PriceFormat("USD", 1.2));
