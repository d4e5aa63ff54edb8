export const NONE: readonly never[] = [];

/** The list with `value` added. A first `push` would make room for seventeen. */
export function appended<V>(list: V[] | undefined, value: V): V[] {
  if (!list) return [value];
  list.push(value);
  return list;
}

/** Adds to the list that a map holds for `key`. */
export function append<K, V>(lists: Map<K, V[]>, key: K, value: V): void {
  const list = lists.get(key);
  if (list) list.push(value);
  else lists.set(key, [value]);
}

/** Changes how often a map counts `key`, and forgets a key that it counts no more. */
export function addToCount<K>(
  counts: Pick<Map<K, number>, 'get' | 'delete'> & { set(key: K, count: number): unknown },
  key: K,
  change: 1 | -1,
): void {
  const count = (counts.get(key) ?? 0) + change;
  if (count > 0) counts.set(key, count);
  else counts.delete(key);
}

/** From `from` to the end, by each one's next step. */
export function trail<T>(steps: ReadonlyMap<T, T | undefined>, from: T): T[] {
  const all = [];
  for (let at: T | undefined = from; at !== undefined; at = steps.get(at)) all.push(at);
  return all;
}
