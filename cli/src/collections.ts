/** Groups the items, keeping their order. An item is in the group of each of its keys. */
export function groupBy<K, T>(items: Iterable<T>, keysOf: (item: T) => Iterable<K>): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  for (const item of items) {
    for (const key of keysOf(item)) {
      const group = groups.get(key);
      if (group) group.push(item);
      else groups.set(key, [item]);
    }
  }
  return groups;
}

/** Breadth-first search. Maps all that is reached, nearest first, to what it was reached from. */
export function reach<T>(starts: Iterable<T>, next: (from: T) => Iterable<T>): Map<T, T | undefined> {
  const cameFrom = new Map<T, T | undefined>();
  for (const start of starts) cameFrom.set(start, undefined);
  for (const from of cameFrom.keys()) {
    for (const to of next(from)) if (!cameFrom.has(to)) cameFrom.set(to, from);
  }
  return cameFrom;
}

/** The way from `end` back to the start of a search by {@link reach}. */
export function pathBack<T>(cameFrom: ReadonlyMap<T, T | undefined>, end: T): T[] {
  const path: T[] = [];
  for (let at: T | undefined = end; at !== undefined; at = cameFrom.get(at)) path.push(at);
  return path;
}
