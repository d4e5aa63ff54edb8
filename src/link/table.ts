import { NO_OPTIONS } from '../checks.js';
import { type Dependency, HELPER, isHelper } from '../dependency.js';
import type { Key } from '../keys.js';
import { append, NONE } from '../lists.js';
import { type Lifetime, recipeOf } from '../registry/recipe.js';
import type { Interceptor, Registry } from '../registry/registry.js';
import { edited, endOfAliases, lookup, registrations } from './lookup.js';
import { Node } from './node.js';

/** Ticks at every change and every disposal. Parents don't know their scopes, so each scope checks this instead. */
export const clock = { now: 0 };

/** A level that no change reaches. `Infinity` would make V8 box every node's level. */
const BEYOND_CHANGE = 1e9;

/** Stands for a tag among keys, where edges and changes are recorded. */
export function tagKey(tag: string): symbol {
  return Symbol.for(`mortise-di.tag.${tag}`);
}

/** The nodes of one container. A scope that changes nothing shares its parent's table. */
export class Table {
  /** By every key that has been asked for. A parent's singleton is the parent's own node. */
  readonly nodes = new Map<Key, Node>();
  /** The nodes made here and not yet retired, those that a newer registration hides included. */
  own: Node[] = [];
  version = ++clock.now;
  /** When it last caught up with its ancestors' changes. */
  caughtUpAt = clock.now;
  /** When each key was last changed here, for descendants to catch up with. */
  changed: Map<Key, number> | undefined = undefined;
  /** The node that took over from each of an ancestor's, when a scope moved to this table. */
  adopted: Map<Node, Node> | undefined = undefined;
  /** The nodes that have a plan. */
  readonly planned: Node[] = [];
  slotCount = 0;
  freeSlots: number[] | undefined = undefined;
  private tags: Map<string, Key[]> | undefined = undefined;

  constructor(
    public registry: Registry,
    public parent: Table | undefined,
    /** How deeply its container is nested: 0 for a root. */
    readonly level: number,
  ) {}

  /** The node for a key, made at first use. */
  find(asked: Key): Node | undefined {
    const node = this.nodes.get(asked);
    return node !== undefined ? node : this.add(asked);
  }

  private add(asked: Key): Node | undefined {
    let node: Node;
    const found = lookup(this, asked);
    if (found === undefined) return undefined;
    const { key, table } = found;
    const recipe = edited(this, found);
    // A decorated alias must keep its wrapper as long as the service inside it.
    const lifetime = recipe.kind === 'alias' && recipe.decorators.length ? this.lifetimeOf(key) : recipe.lifetime;
    if (lifetime === 'singleton' && table !== this) node = table.find(key) as Node;
    else if (key !== asked) node = this.find(key) as Node;
    else this.own.push((node = new Node(this, found.recipe, table.level, key, recipe, lifetime)));
    this.nodes.set(asked, node);
    return node;
  }

  lifetimeOf(key: Key): Lifetime {
    return endOfAliases(this, key)?.recipe.lifetime ?? 'transient';
  }

  /** The nodes that `node` needs, or `undefined` if any need takes more than one look-up that always succeeds. */
  link(node: Node): Node[] | undefined {
    if (node.linkedAt === this.version) return node.links;
    node.linkedAt = this.version;
    const { needs } = node.recipe;
    let links: Node[] | undefined = new Array(needs.length);
    for (let i = 0; links && i < needs.length; i++) {
      const link = this.linkOf(needs[i], node);
      if (link) links[i] = link;
      else links = undefined;
    }
    // Instances built before a new registration still depend on what they were given.
    node.links?.forEach((old, i) => {
      if (old !== links?.[i] && typeof needs[i] !== 'object') node.use(needs[i], old);
    });
    return (node.links = links);
  }

  private linkOf(need: Dependency, consumer: Node): Node | undefined {
    if (typeof need !== 'object') return this.find(need);
    if (!isHelper(need)) return undefined;
    let value: unknown;
    if (need[HELPER] === 'literal') value = need.of;
    else if (need[HELPER] !== 'optional' || this.isScopeValue(need.of)) return undefined;
    else {
      const node = this.find(need.of);
      consumer.use(need.of, node);
      if (node) return node;
    }
    const constant = recipeOf('', 'value', 'singleton', NO_OPTIONS, value);
    return new Node(this, constant, BEYOND_CHANGE, '', constant, 'singleton');
  }

  isScopeValue(key: Key): boolean {
    const kind = this.find(key)?.recipe.kind;
    return (kind === 'alias' ? endOfAliases(this, key)?.recipe.kind : kind) === 'scopeValue';
  }

  /** Two places in every scope: one for the node that built the instance, the next for the instance. */
  slotOf(node: Node): number {
    if (node.slot < 0) node.slot = this.freeSlots?.pop() ?? 2 * this.slotCount++;
    return node.slot;
  }

  tagged(tag: string): readonly Key[] {
    if (this.tags === undefined) {
      const tags = (this.tags = new Map<string, Key[]>());
      for (const { key, options } of registrations(this).values()) {
        for (const each of options.tags ?? NONE) append(tags, each, key);
      }
    }
    return this.tags.get(tag) ?? NONE;
  }

  /** Outermost first. */
  interceptors(): readonly Interceptor[] {
    const own = this.registry.interceptors;
    return this.parent ? [...this.parent.interceptors(), ...own] : own;
  }

  /** After any change: every node is linked again before its next build. Instances stay. */
  touch(): void {
    this.version = ++clock.now;
    this.tags = undefined;
    this.cool();
  }

  cool(): void {
    for (let node = this.planned.pop(); node; node = this.planned.pop()) {
      node.plan?.cool();
      node.plan = undefined;
    }
  }

  /** Forgets each key whose meaning has changed. */
  forgetChanged(): void {
    for (const [key, node] of this.nodes) {
      const found = node.retired ? undefined : lookup(this, key);
      if (found?.recipe !== node.source || found.table.level !== node.level) this.nodes.delete(key);
    }
  }
}
