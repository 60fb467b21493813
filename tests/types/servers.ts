// Time limits, abortSignal(), disposed and useAsyncPerKey. with_scope.ts has withScope.
import { assertType, type IsExact } from "@std/testing/types";
import { abortSignal, type AsyncPerKey, buildContainer, type Container } from "../../mod.ts";
import { type InjectError, type Module, props, type Scope, token } from "../../mod.ts";
import { useAsyncFactory, useAsyncPerKey } from "../../mod.ts";

class Pool {
  constructor(readonly tenant: string, readonly signal: AbortSignal) {}
}
class Poller {
  constructor(readonly options: { signal: AbortSignal }) {}
}
const Host = token<string>("Host");
const PoolFor = token<AsyncPerKey<string, Pool>>("PoolFor");
declare function connect(tenant: string, host: string): Promise<Pool>;

export const timeLimits: Module = (rc) => {
  buildContainer({ timeout: 5_000 });
  buildContainer({ timeout: undefined });
  // @ts-expect-error: a timeout is a number of milliseconds
  buildContainer({ timeout: "5s" });
  rc.setManifest(Pool, [Host, abortSignal()], { timeout: Infinity });
  rc.setRule(Pool, useAsyncFactory(connect, [Host, Host]), { timeout: 100 });
  // @ts-expect-error: and so is a rule's
  rc.setRule(Pool, useAsyncFactory(connect, [Host, Host]), { timeout: true });
  "timed-out" satisfies InjectError["code"];
};

export const signals: Module = (rc) => {
  rc.setManifest(Poller, [props({ signal: abortSignal() })]);
  useAsyncFactory((signal) => {
    assertType<IsExact<typeof signal, AbortSignal>>(true);
    return fetch("http://localhost/", { signal });
  }, [abortSignal()]);
  // @ts-expect-error: the first parameter is a string
  rc.setManifest(Pool, [abortSignal(), abortSignal()]);
};

export function disposed(container: Container, scope: Scope): void {
  assertType<IsExact<typeof container.disposed | typeof scope.disposed, boolean>>(true);
  // @ts-expect-error: it is read-only
  container.disposed = true;
  // @ts-expect-error: it is read-only
  scope.disposed = true;
}

export const perKey: Module = (rc) => {
  rc.setRule(PoolFor, useAsyncPerKey(connect, [Host]));
  rc.setRule(
    PoolFor,
    useAsyncPerKey((tenant, signal) => {
      assertType<IsExact<[typeof tenant, typeof signal], [string, AbortSignal]>>(true);
      return new Pool(tenant, signal);
    }, [abortSignal()]),
  );
  rc.setRule(token<(tenant: string) => Promise<Pool>>("Plain"), useAsyncPerKey(connect, [Host]));
  // @ts-expect-error: the host is missing
  rc.setRule(PoolFor, useAsyncPerKey(connect, []));
  // @ts-expect-error: the result is not a Pool
  rc.setRule(PoolFor, useAsyncPerKey((tenant: string) => Promise.resolve(tenant), []));
  // @ts-expect-error: the function gives a promise
  rc.setRule(token<(tenant: string) => Pool>("Sync"), useAsyncPerKey(connect, [Host]));
};

export async function perKeyFunction(container: Container): Promise<void> {
  const poolFor = container.get(PoolFor);
  assertType<IsExact<ReturnType<typeof poolFor>, Promise<Pool>>>(true);
  await poolFor.release("north");
  // @ts-expect-error: the key is a string
  await poolFor.release(1);
}
