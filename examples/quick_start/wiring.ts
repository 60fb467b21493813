// All that the container knows. The classes in app/ import nothing from it.
import { all, get, type Module, token, useInstance } from "@rulewire/inject";
import { Menu } from "./app/menu.ts";
import { type Clock, HappyHour, type Offer, SecondCoffee } from "./app/offers.ts";
import { ConsolePrinter, type Printer, Till } from "./app/till.ts";

export const keys = {
  Clock: token<Clock>("Clock", { default: () => ({ now: () => new Date() }) }),
  Currency: token<string>("Currency", { default: useInstance("EUR") }),
  Offer: token<Offer>("Offer"),
  Prices: token<ReadonlyMap<string, number>>("Prices"),
  Printer: token<Printer>("Printer"),
};

const cafe: Module = (rc) =>
  rc.setManifest(Till, [Menu, all(keys.Offer), keys.Printer])
    .setManifest(Menu, [keys.Prices])
    .setManifest(HappyHour, [keys.Clock])
    .setManifest(ConsolePrinter, [keys.Currency])
    .setRule(keys.Printer, get(ConsolePrinter))
    .setRule(keys.Prices, useInstance(new Map([["coffee", 320], ["tea", 280], ["bagel", 450]])))
    .addRule(keys.Offer, get(SecondCoffee))
    .addRule(keys.Offer, get(HappyHour));

export default cafe;
