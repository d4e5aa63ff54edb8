import type { Disposer } from '../base/disposers.js';
import type { Key } from '../base/keys.js';
import type { Lifetime } from '../base/public-types.js';
import type { Registration } from '../registry/registration.js';
import { forEachEdge, type Link } from './link.js';
import type { Definition } from './lookup.js';
import type { BindingTable } from './table.js';

/** As an edge, it means that a change of any key makes the binding stale. */
export const ANY_KEY = /* @__PURE__ */ Symbol();

/** All that a binding and its table know of a plan. */
export interface DiscardablePlan {
  discard(): void;
}

/** A service that looks up endless unknown names must not remember each. */
const MOST_ABSENT_KEYS = 1000;
const FEWEST_TO_COMPACT = 16;

/**
 * A registration as one table sees it, with what it was built from. A change invalidates a binding and never reuses it,
 * so an old instance keeps its old edges, which give the order of disposal, and a build in flight can't revive it.
 */
export class Binding implements Definition {
  /** A binding is the commonest kind of `Link`. */
  readonly kind = 'binding';
  readonly key: Key;
  readonly source: Registration;
  readonly level: number;
  readonly registration: Registration;
  readonly lifetime: Lifetime;
  readonly home: BindingTable;
  readonly wrapped: Registration | undefined;
  isInvalid = false;
  /** A failed start is about to invalidate it, or has. Its owner is lifecycle/rollback.ts. */
  isRolledBack = false;

  // A singleton's cache cell, which scope/instances.ts owns.
  isCached: boolean;
  instance: unknown;
  buildInFlight: object | undefined = undefined;

  // What its table keeps for it.
  /** Where each scope caches its instance; -1 until one is built. */
  slot = -1;
  /** The link for each of the registration's needs, as of the table's version `linkedAt`. */
  links: readonly Link[] | undefined = undefined;
  linkedAt = -1;
  /** The table's version when the interpreter last built it. */
  builtAt = -1;
  plan: DiscardablePlan | undefined = undefined;

  /** How many of its instances are still to be disposed, or still being built. */
  liveInstances = 0;
  /** How a class's instances are disposed: `null` if they aren't, `undefined` until the first is seen. */
  classDisposer: Disposer | null | undefined = undefined;
  /** Its number in the latest dependency graph. */
  number = 0;

  /** The links of its latest build. */
  private builtFrom: readonly Link[] | undefined = undefined;
  private late: LateEdges | undefined = undefined;

  constructor(
    readonly table: BindingTable,
    { key, source, level, registration, wrapped, home, lifetime }: Definition,
  ) {
    this.key = key;
    this.source = source;
    this.level = level;
    this.registration = registration;
    this.lifetime = lifetime;
    this.home = home;
    this.wrapped = wrapped;
    this.isCached = registration.kind === 'value' && registration.decorators.length === 0;
    this.instance = this.isCached ? registration.value : undefined;
  }

  get wasBuilt(): boolean {
    return this.builtFrom !== undefined;
  }

  /** Notes that it is being built from these links. */
  addLinkEdges(links: readonly Link[]): void {
    const earlier = this.builtFrom;
    if (earlier === links) return;
    this.builtFrom = links;
    if (earlier) this.keepEarlierEdges(earlier, links);
  }

  /** Instances built before a new registration still depend on what they were given. */
  private keepEarlierEdges(earlier: readonly Link[], links: readonly Link[]): void {
    const current = new Set<Binding | undefined>();
    forEachEdge(links, this.registration.needs, (target) => current.add(target));
    forEachEdge(earlier, this.registration.needs, (target, key) => {
      if (target && !current.has(target)) this.addEdge(key, target);
    });
  }

  /** Notes that it has read `key`, which gave `target`. */
  addEdge(key: Key, target: Binding | undefined): void {
    // Keys only decide when a binding goes stale, and an invalid one already is.
    if (this.isInvalid && (!target || this.table.sees(target.table))) return target && this.addKeylessEdge(target);
    const late = (this.late ??= new LateEdges());
    const earlier = late.byKey.get(key);
    // The key gives something else now, but an instance that was built from the earlier binding may live on.
    if (earlier && earlier !== target) this.addKeylessEdge(earlier);
    const isOneTooMany = !target && !late.byKey.has(key) && ++late.absentKeys > MOST_ABSENT_KEYS;
    late.byKey.set(isOneTooMany ? ANY_KEY : key, target);
  }

  /** Notes that one of its instances may use `target`. The bindings of other scopes come and go, so those are left out. */
  addKeylessEdge(target: Binding): void {
    if (target === this || !this.table.sees(target.table)) return;
    const late = (this.late ??= new LateEdges());
    if (late.keyless.add(target).size < late.compactAt) return;
    late.keyless = this.withoutFinished(late.keyless);
    late.compactAt = Math.max(FEWEST_TO_COMPACT, 2 * late.keyless.size);
  }

  /** The bindings that it has read by key without declaring them. */
  lateTargets(): Iterable<Binding | undefined> {
    return this.late?.byKey.values() ?? [];
  }

  /**
   * Visits everything that it was built from, with the key that it asked for. For a scope that has since switched to
   * `table`, that includes the bindings that took its place, where its later reads were noted.
   */
  forEachEdge(table: BindingTable, visit: (target: Binding | undefined, key?: Key) => void): void {
    if (this.builtFrom) forEachEdge(this.builtFrom, this.registration.needs, visit);
    if (this.late) {
      for (const [key, target] of this.late.byKey) visit(target, key);
      for (const target of this.late.keyless) visit(target);
    }
    for (let at: BindingTable | undefined = table; at && at.level > this.table.level; at = at.parent) {
      const successor = at.successors?.get(this);
      if (successor) visit(successor);
    }
  }

  /** Replaces each invalid binding that has nothing left to dispose by what it was built from, or edges would pile up. */
  private withoutFinished(targets: Set<Binding>): Set<Binding> {
    const kept = new Set<Binding>();
    for (const target of targets) {
      if (!target.isInvalid || target.liveInstances > 0) kept.add(target);
      else target.forEachEdge(this.table, (next) => next && next !== this && targets.add(next));
    }
    return kept;
  }
}

/** The edges that a binding learns as its instances run, rather than from its declared needs. */
class LateEdges {
  /** What each key gave: `undefined` for an absent key or a tag. */
  readonly byKey = new Map<Key, Binding | undefined>();
  absentKeys = 0;
  keyless = new Set<Binding>();
  compactAt = FEWEST_TO_COMPACT;
}

/** These bindings and all that they were built from. */
export function withDependencies(table: BindingTable, bindings: Iterable<Binding>): Set<Binding> {
  const closure = new Set(bindings);
  for (const binding of closure) binding.forEachEdge(table, (target) => target && closure.add(target));
  return closure;
}
