import { buildContainer, defineScope, token, useAsyncFactory } from "@rulewire/inject";
import { ScopeProvider, useAsyncService, useService } from "../../examples/react/scopes.tsx";

const Name = token("Name");
export const PerTab = defineScope("tab", [Name]);
export const PerRequest = defineScope("request");
export const Tab = token("Tab");
const Connection = token("Connection");

export function deferred() {
  const result = {};
  result.promise = new Promise((resolve, reject) => Object.assign(result, { resolve, reject }));
  return result;
}

/** A container that logs `+name` and `-name` as it builds and disposes. Tests settle `connects`. */
export function wire() {
  const log = [];
  const connects = [];
  function open(name) {
    log.push(`+${name}`);
    return { name, [Symbol.dispose]: () => void log.push(`-${name}`) };
  }
  async function connect(tab) {
    connects.push(deferred());
    await connects.at(-1).promise;
    return open(`${tab.name} online`);
  }
  const container = buildContainer().apply((rc) =>
    rc.setRule(Tab, (c) => open(c.get(Name)), { lifetime: PerTab })
      .setRule(Connection, useAsyncFactory(connect, [Tab]), { lifetime: PerTab })
  );
  return { container, log, connects };
}

export function InTab({ name, children }) {
  return <ScopeProvider kind={PerTab} input={name}>{children}</ScopeProvider>;
}

export function Title() {
  return <b>{useService(Tab).name}</b>;
}

export function Status() {
  return <i>{useAsyncService(Connection).name}</i>;
}
