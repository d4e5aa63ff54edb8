const UNSEEN = -1;
const DONE = 0x40000000;

/**
 * The strongly connected components of a graph of numbered vertices: each after all that it reaches, and otherwise in
 * the order of their numbers. Tarjan's algorithm, with its own stack so that depth is no limit.
 */
export function components(successors: readonly (readonly number[])[]): number[][] {
  const found: number[][] = [];
  /** The vertices whose component isn't found yet. */
  const open: number[] = [];
  /** For each vertex, the earliest place in `open` that it is known to reach. */
  const low = successors.map(() => UNSEEN);
  const followed = successors.map(() => 0);
  const trail: number[] = [];
  for (let root = 0; root < successors.length; root++) {
    if (low[root] === UNSEEN) trail.push(root);
    while (trail.length) {
      const vertex = trail[trail.length - 1];
      if (low[vertex] === UNSEEN) low[vertex] = open.push(vertex) - 1;
      if (followed[vertex] < successors[vertex].length) {
        const target = successors[vertex][followed[vertex]];
        // The edge is looked at again when the walk comes back from its target.
        if (low[target] === UNSEEN) {
          trail.push(target);
        } else {
          followed[vertex]++;
          low[vertex] = Math.min(low[vertex], low[target]);
        }
        continue;
      }
      trail.pop();
      if (open[low[vertex]] !== vertex) continue;
      // Nearly every component is one vertex, and `splice` is slow.
      const members = low[vertex] === open.length - 1 ? [open.pop() as number] : open.splice(low[vertex]);
      for (const member of members) low[member] = DONE;
      found.push(members);
    }
  }
  return found;
}

/** The same for any vertices: `roots` and all that they lead to. Within a component, those that were met first come first. */
export function componentsFrom<V>(roots: Iterable<V>, successorsOf: (vertex: V) => readonly V[]): V[][] {
  const vertices: V[] = [];
  const numbers = new Map<V, number>();
  const numberOf = (vertex: V): number => {
    if (!numbers.has(vertex)) numbers.set(vertex, vertices.push(vertex) - 1);
    return numbers.get(vertex) as number;
  };
  for (const root of roots) numberOf(root);
  const successors = [];
  for (const vertex of vertices) successors.push(successorsOf(vertex).map(numberOf));
  return components(successors).map((group) => group.sort((a, b) => a - b).map((number) => vertices[number]));
}
