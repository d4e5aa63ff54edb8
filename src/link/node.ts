import type { Disposer } from '../disposal.js';
import type { Key } from '../keys.js';
import type { Lifetime, Recipe } from '../registry/recipe.js';
import type { Table } from './table.js';

/**
 * A recipe as one table sees it, with what it was built from. A change retires a node and never reuses it, so an old
 * instance keeps its old edges, which give the order of release, and a build in flight can't revive it.
 */
export class Node {
  /** A singleton's or value's instance is at hand, in `value`. */
  built: boolean;
  value: unknown;
  /** How the warm path gets its service, until the next change. */
  plan: { cool(): void } | undefined = undefined;
  /** Where each scope keeps its instance; -1 until one is built. */
  slot = -1;
  /** The node for each of the recipe's needs, if they are all that simple. */
  links: Node[] | undefined = undefined;
  linkedAt = -1;
  /** What else it was built from: the node that each key gave, or `undefined` for an absent key or a tag. */
  uses: Map<Key | Node, Node | undefined> | undefined = undefined;
  retired = false;
  /** One of its instances has had to be held for release. */
  releases = false;
  /** How a class's instances are released: `null` if they aren't, `undefined` until the first is seen. */
  disposer: Disposer | null | undefined = undefined;
  /** Its place in the latest survey. */
  number = 0;
  /** A singleton's build in flight. */
  flight: object | undefined = undefined;

  constructor(
    readonly table: Table,
    /** The registration or override that it stands for, which came from the table at `level`. */
    readonly source: Recipe,
    readonly level: number,
    readonly key: Key,
    /** `source`, decorated and rewired. */
    readonly recipe: Recipe,
    readonly lifetime: Lifetime,
  ) {
    this.built = recipe.kind === 'value' && recipe.decorators.length === 0;
    this.value = this.built ? recipe.value : undefined;
  }

  /** Notes that it was built from `key`, which gave `node`. */
  use(key: Key | Node, node: Node | undefined): void {
    const earlier = (this.uses ??= new Map()).get(key) as Node | undefined;
    // The key gives something else now, but an instance that was built from the earlier node may live on.
    if (earlier && earlier !== node && earlier.table.level <= this.table.level) {
      if (!earlier.retired || [...closureOf(this.table, [earlier])].some((each) => each.releases))
        this.uses.set(earlier, earlier);
    }
    this.uses.set(key, node);
  }

  /**
   * Visits everything that it was built from, with what it asked for. For a scope that has since moved to `table`, that
   * includes the nodes that adopted it, where its later reads were noted.
   */
  eachEdge(table: Table, visit: (node: Node | undefined, asked: unknown) => void): void {
    this.links?.forEach((link, i) => visit(link, this.recipe.needs[i]));
    this.uses?.forEach(visit);
    for (let at: Table | undefined = table; at && at.level > this.table.level; at = at.parent) {
      const heir = at.adopted?.get(this);
      if (heir) visit(heir, heir);
    }
  }
}

/** These nodes and all that they were built from. */
export function closureOf(table: Table, nodes: Iterable<Node>): Set<Node> {
  const closure = new Set(nodes);
  for (const node of closure) node.eachEdge(table, (target) => target && closure.add(target));
  return closure;
}
