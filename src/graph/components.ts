/**
 * The strongly connected components of what `roots` reach, each after all that it reaches and otherwise in the order
 * of `roots`. Tarjan's algorithm, with its own stack so that depth is no limit.
 */
export function components<T>(roots: Iterable<T>, next: (vertex: T) => readonly T[]): T[][] {
  const found: T[][] = [];
  /** Each vertex's place in `open`, or Infinity once its component is found. */
  const place = new Map<T, number>();
  const open: T[] = [];
  const trail: { at: number; low: number; edges: readonly T[]; done: number }[] = [];
  const visit = (vertex: T): void => {
    const at = open.push(vertex) - 1;
    place.set(vertex, at);
    trail.push({ at, low: at, edges: next(vertex), done: 0 });
  };
  for (const root of roots) {
    if (!place.has(root)) visit(root);
    while (trail.length) {
      const top = trail[trail.length - 1];
      if (top.done < top.edges.length) {
        const target = top.edges[top.done++];
        const seenAt = place.get(target);
        if (seenAt === undefined) visit(target);
        else top.low = Math.min(top.low, seenAt);
        continue;
      }
      trail.pop();
      if (top.low < top.at) {
        const below = trail[trail.length - 1];
        below.low = Math.min(below.low, top.low);
        continue;
      }
      const members = open.splice(top.at);
      for (const member of members) place.set(member, Infinity);
      found.push(members);
    }
  }
  return found;
}
