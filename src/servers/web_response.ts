// Tells when the body of a web `Response` no longer needs its scope.
import { type Arguments, hasWebRequest, isHead, whenServed } from "./arguments.ts";
import { type BodyKind, peekAtBody, probeBody } from "./body_kind.ts";
import type { Lease } from "./lease.ts";
import { Relay } from "./relay.ts";
import { ignore, inNextTurn, isByteStream, isUnlockedStream } from "./web_platform.ts";
import type { WebResponse } from "./web_platform.ts";

/** A body of a known length up to this one may be held in memory twice. */
const SMALL_BODY_BYTES = 1 << 20;

function leaveAlone(lease: Lease, response: WebResponse): WebResponse {
  lease.releaseAndReport();
  return response;
}

function watchBody(
  lease: Lease,
  response: WebResponse,
  kind: BodyKind,
  args: Arguments,
): WebResponse {
  if (kind === "whole") return leaveAlone(lease, response);
  const release = () => void lease.releaseAndReport();
  if (kind === "detached") {
    // The server gets a turn to take the body, before a disposer deletes or aborts its source.
    inNextTurn(release);
    return response;
  }
  const { stream, length } = kind;
  if (!isUnlockedStream(stream)) return leaveAlone(lease, response);

  if (length !== undefined && length <= SMALL_BODY_BYTES) {
    // On workerd, whole bodies are among these. A clone has ended when its source has.
    lease.run(() => response.clone().arrayBuffer()).then(release, release);
    return response;
  }

  // A framework may drop a body without cancelling it: for `HEAD`, or to send another response.
  const served = whenServed(args);
  if (served && isByteStream(stream)) {
    // The server has faster ways to send these than a relay, and may know their length.
    served.then(() => stream.locked ? undefined : stream.cancel().catch(ignore)).then(release);
    return response;
  }

  const relay = new Relay(length);
  const copy = relay.copyResponse(kind.init ?? response);
  relay.connect(stream, lease);
  if (served) served.then(() => relay.abandon());
  else if (isHead(args)) inNextTurn(() => relay.stream.locked || relay.abandon());
  else if (copy.url && !hasWebRequest(args)) {
    // A job that ends with `return fetch(...)` has no server to read the body.
    inNextTurn(() => relay.stream.locked || release());
  }
  return copy;
}

/**
 * Keeps the lease for as long as the body may need the scope, and gives the response to send. One
 * that cannot be watched is sent as it is, and its server says what is wrong with it, if anything.
 */
export function keepForBody(
  lease: Lease,
  response: WebResponse,
  args: Arguments,
): WebResponse | Promise<WebResponse> {
  try {
    const kind = peekAtBody(response) ?? lease.run(() => probeBody(response));
    if (kind instanceof Promise) {
      return kind.then((kind) => watchBody(lease, response, kind, args))
        .catch(() => leaveAlone(lease, response));
    }
    return watchBody(lease, response, kind, args);
  } catch {
    return leaveAlone(lease, response);
  }
}
