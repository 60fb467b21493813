// Consumers are disposed before what they use, and nothing that is disposed is handed out.
import { reach, servicesIn } from "../programs/service.ts";

/**
 * The service, and all that has to outlive it. On a cycle some use must yield, a `provider` does not
 * keep what it gave from a release, and a per-key function's `release` does not wait for anyone.
 */
export function neededBy(service, { isWild }) {
  const orders = isWild ? ["injected"] : ["injected", "lazy", "transform", "perKey"];
  const mayLeadBack = ({ how, service }) =>
    how === "perKey" && service.uses.some((use) => use.how === "visit");
  const isNeeded = (use) => orders.includes(use.how) && !use.service.isEvicted && !mayLeadBack(use);
  return reach([service], isNeeded);
}

export function disposalOrder(world) {
  const { wiring, services: { made } } = world;
  /** Each has a `user` that was not yet disposed when the disposal of what it `used` began. */
  const outlived = [];

  /** Where there is no child, it is plain which instances a release must end. */
  function endedBy({ key }) {
    if (world.containers.length > 1) return [];
    return made.filter(({ spec, hasDisposer }) =>
      `k${spec.key}` === key && spec.lifetime === "singleton" && hasDisposer
    );
  }

  return {
    used({ user, service, how, need }) {
      if (wiring.isWild || service.state === "live" || service.isEvicted || user.isOverdue) return;
      // A promise takes some turns to deliver, in which its holder too may have been disposed.
      if (user.state === "closed" && (how === "perKey" || need.form === "lazyAsync")) return;
      // A scope that is being disposed is still followed, for the sake of its disposers.
      if (how === "provider" && world.isCurrentScopeEnding) return;
      // What a lambda or a transform will ask for cannot be known before a disposer has it run.
      const isDuringDisposal = user.state !== "live" || world.isAnyContainerDisposed;
      const isNewLambda = user.spec.kind === "lambda" && (how === "injected" || user.isLate);
      if (isDuringDisposal && (isNewLambda || how === "transform" || how === "visit")) return;
      world.check(how !== "injected", `${user.name} is built on a disposed ${service.name}`);
      outlived.push({ user, used: service });
    },
    disposing(used) {
      for (const user of made) {
        if (user === used || user.state === "closed" || user.isOverdue) continue;
        if (neededBy(user, wiring).has(used)) outlived.push({ user, used });
      }
    },
    began(operation) {
      if (operation.name === "release") operation.ended = endedBy(operation);
    },
    succeeded({ label, value, isAtRest, ended = [] }) {
      for (const { name, state, isOverdue } of ended) {
        world.check(state === "closed" || isOverdue, `${label} has left ${name}`);
      }
      for (const given of isAtRest ? servicesIn(value) : []) {
        for (const { name, state, isEvicted } of neededBy(given, wiring)) {
          world.check(state === "live" || isEvicted, `${label} gives ${name}, which is disposed`);
        }
      }
    },
    ended() {
      for (const { user, used } of outlived) {
        world.check(user.disposals === 0, `${used.name} is disposed before ${user.name}`);
      }
    },
  };
}
