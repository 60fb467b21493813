// Walks over a directed graph. None uses the call stack, since chains can be long.

/** Everything that `next` leads to from `starts`, those included. */
export function reach<T>(starts: Iterable<T>, next: (item: T) => Iterable<T> | undefined): Set<T> {
  const found = new Set(starts);
  for (const item of found) for (const other of next(item) ?? []) found.add(other);
  return found;
}

/** A shortest way from `start` to an item that meets the condition, both ends included. */
export function findPath<T>(
  start: T,
  isWanted: (item: T) => unknown,
  next: (item: T) => Iterable<T>,
): T[] | undefined {
  const cameFrom = new Map<T, T | undefined>([[start, undefined]]);
  for (const item of cameFrom.keys()) {
    if (isWanted(item)) {
      const way = [];
      for (let at: T | undefined = item; at !== undefined; at = cameFrom.get(at)) way.push(at);
      return way.reverse();
    }
    for (const other of next(item)) if (!cameFrom.has(other)) cameFrom.set(other, item);
  }
}

interface Visit<T> {
  readonly item: T;
  readonly rest: Iterator<T>;
  /** Where the item lies in the list of open ones. */
  readonly position: number;
  /** The earliest position that the item leads back to. */
  earliest: number;
}

/**
 * The same items as {@linkcode reach} finds, in groups: those on one cycle share a group, and a
 * group comes after all that it leads to. This is Tarjan's algorithm.
 */
export function components<T>(starts: Iterable<T>, next: (item: T) => Iterable<T>): T[][] {
  const groups: T[][] = [];
  const open: T[] = [];
  /** An item that has its group is at `Infinity`. */
  const positions = new Map<T, number>();
  const path: Visit<T>[] = [];
  function enter(item: T): void {
    const position = open.push(item) - 1;
    positions.set(item, position);
    path.push({ item, rest: next(item)[Symbol.iterator](), position, earliest: position });
  }
  function leave({ position, earliest }: Visit<T>): void {
    path.pop();
    if (earliest < position) {
      path.at(-1)!.earliest = Math.min(path.at(-1)!.earliest, earliest);
      return;
    }
    const group = open.splice(position);
    for (const item of group) positions.set(item, Infinity);
    groups.push(group);
  }
  for (const start of starts) {
    if (!positions.has(start)) enter(start);
    for (let visit; (visit = path.at(-1));) {
      const { done, value } = visit.rest.next();
      if (done) leave(visit);
      else if (!positions.has(value)) enter(value);
      else visit.earliest = Math.min(visit.earliest, positions.get(value)!);
    }
  }
  return groups;
}
