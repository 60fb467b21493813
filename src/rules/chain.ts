/** A list that never changes. Adding to it copies nothing, so drafts and forks can share it. */
export interface Chain<T> {
  readonly last: T;
  readonly before: Chain<T> | undefined;
}

/** The items in the order in which they were added. Those of `since` are left out. */
export function itemsOf<T>(chain: Chain<T> | undefined, since?: Chain<T>): T[] {
  const items: T[] = [];
  for (let link = chain; link && link !== since; link = link.before) items.push(link.last);
  return items.reverse();
}
