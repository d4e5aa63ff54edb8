// Walks up anything that has a parent: scopes, tables and frames. They may nest to any depth, so nothing here recurses.

interface Nested<T> {
  readonly parent: T | undefined;
}

/** The nearest of `from` and its ancestors that passes a test. */
export function closest<T extends Nested<T>>(from: T | undefined, test: (each: T) => unknown): T | undefined {
  let at = from;
  while (at && !test(at)) at = at.parent;
  return at;
}

/** `from` and its ancestors, the outermost first. */
export function withAncestors<T extends Nested<T>>(from: T | undefined): T[] {
  const all: T[] = [];
  for (let at = from; at; at = at.parent) all.push(at);
  return all.reverse();
}
