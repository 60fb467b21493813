// The wiring of a made-up shop with some 300 services and three faults, for the graph's page.
import * as rw from "../../dist/esm/mod.js";

/** Each module's entities, and after the bar the services of other modules that it uses. */
const DOMAINS = {
  accounts: "User Address Session Role Consent |",
  catalog: "Product Category Brand Variant Image |",
  inventory: "Stock Warehouse Reservation Supplier | Product Variant",
  pricing: "Price Discount Tax Currency Coupon | Product Category User",
  search: "Index Synonym Facet Suggestion | Product Brand Stock",
  reviews: "Review Rating Moderation | Product User",
  messaging: "Email Sms Template Push | User Consent",
  payments: "Payment Refund Card Payout Dispute | User Currency",
  shipping: "Shipment Carrier Label Tracking | Address Warehouse Sms",
  cart: "Cart Wishlist Quote | Price Stock Coupon Session",
  orders: "Order Return Fulfilment Receipt | Cart Payment Shipment Email",
  billing: "Invoice Ledger Credit Subscription | Payment Tax Email",
  support: "Ticket Chat Article | Order User Refund",
  reports: "Sales Cohort Forecast | Order Invoice Stock",
};

const classes = new Map();
function named(name) {
  if (!classes.has(name)) classes.set(name, { [name]: class {} }[name]);
  return classes.get(name);
}

const User = rw.token("CurrentUser");
const lifetime = rw.defineScope("request", [User]);
const [Logger, Database, Cache, Clock, EventBus, Metrics, Config, Transaction] =
  "Logger Database Cache Clock EventBus Metrics Config Transaction".split(" ").map(named);

const platform = (rc) =>
  rc.setManifest(Config, []).setManifest(Clock, [])
    .setManifest(Logger, [Config, Clock])
    .setManifest(Metrics, [Clock])
    .setManifest(Cache, [Config, Metrics, Logger])
    .setManifest(EventBus, [Logger])
    .setRule(Database, rw.useAsyncFactory(() => Promise.resolve({}), [Config, Logger]))
    .setManifest(Transaction, [Database], { lifetime });

/** What single services need besides the usual. The first three lines are the faults. */
const EXTRAS = {
  SmsService: [rw.token("SmsApiKey")],
  LedgerService: [Transaction],
  RefundService: [named("DisputeService")],
  DisputeService: [named("RefundService")],
  PaymentService: [rw.lazy(named("ReceiptRepository")), rw.optional(Metrics)],
};

const controllers = {};
const domains = Object.entries(DOMAINS).map(([name, line]) => {
  const [entities, foreign] = line.split("|").map((words) => words.match(/\w+/g) ?? []);
  controllers[name] = entities.map((entity) => named(`${entity}Controller`));
  function configure(rc) {
    entities.forEach((entity, index) => {
      const [repository, policy, mapper, service, controller] = [
        "Repository",
        "Policy",
        "Mapper",
        "Service",
        "Controller",
      ]
        .map((role) => named(entity + role));
      const others = index === 0 ? foreign : foreign.slice(index - 1, index);
      const services = others.map((other) => named(`${other}Service`));
      rc.setManifest(repository, [Database, ...index % 2 ? [] : [Cache], Logger])
        .setManifest(policy, [User, Clock], { lifetime })
        .setManifest(mapper, [], { lifetime: "transient" })
        .setManifest(service, [
          repository,
          ...services,
          ...EXTRAS[service.name] ?? [],
          EventBus,
          Logger,
        ])
        .setManifest(controller, [service, policy, mapper, Transaction, Logger], { lifetime });
    });
  }
  return { name, configure };
});

function web(rc) {
  const routes = Object.entries(controllers).map(([name, own]) => {
    const key = named(`${name[0].toUpperCase()}${name.slice(1)}Routes`);
    rc.setManifest(key, own, { lifetime });
    return key;
  });
  rc.setManifest(named("Router"), [...routes, Logger], { lifetime });
}

export default [web, ...domains, platform];
