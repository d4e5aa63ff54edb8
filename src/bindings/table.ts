import { withAncestors } from '../base/ancestors.js';
import type { Key } from '../base/keys.js';
import { append, appended, NONE } from '../base/lists.js';
import type { Interceptor } from '../base/public-types.js';
import type { Observer, Registry } from '../registry/registry.js';
import { Binding, type DiscardablePlan } from './binding.js';
import { definitionOf, isSameService, lookup, registrationsOf } from './lookup.js';

/** Counts the changes in one root and all its scopes. Parents don't know their scopes, so each scope checks this instead. */
export interface Revisions {
  revision: number;
}

/** An observer, with the level of the table that it was added to. */
interface AddedObserver {
  readonly observer: Observer;
  readonly level: number;
}

/** The bindings of one container. A scope that changes nothing shares its parent's table. */
export class BindingTable {
  /** By every key that has been asked for. A parent's singleton is the parent's own binding. */
  readonly byKey = new Map<Key, Binding>();
  /** The valid bindings that were made here, those that a newer registration hides included. */
  own: Binding[] = [];
  /** The revision of its last change. */
  version: number;
  /** The revision at which it last caught up with its ancestors' changes. */
  caughtUpAt: number;
  /** When each key was last changed here, for descendants to catch up with. */
  changedAt: Map<Key, number> | undefined = undefined;
  /** The binding that took the place of each of an ancestor's, when a scope switched to this table. */
  successors: Map<Binding, Binding> | undefined = undefined;

  /** The binding that has each slot of a scope's instance cache. */
  readonly slotOwners: (Binding | undefined)[] = [];
  /** The revision at which each slot last lost its binding, and the latest of those. */
  slotFreedAt: number[] | undefined = undefined;
  lastSlotFreedAt = -1;
  private freeSlots: number[] | undefined = undefined;

  private plans: DiscardablePlan[] | undefined = undefined;
  private keysByTag: Map<string, Key[]> | undefined = undefined;
  private allInterceptors: readonly Interceptor[] | undefined = undefined;
  private allObservers: readonly AddedObserver[] | undefined = undefined;
  /** The keys in `byKey` whose meaning depends on what another key gives. */
  decoratedAliases: Set<Key> | undefined = undefined;

  constructor(
    readonly registry: Registry,
    public parent: BindingTable | undefined,
    /** How deeply its container is nested: 0 for a root. */
    readonly level: number,
    readonly revisions: Revisions,
  ) {
    this.version = this.caughtUpAt = ++revisions.revision;
  }

  /** The binding for a key, made at first use. */
  bindingFor(asked: Key): Binding | undefined {
    const binding = this.byKey.get(asked);
    // Every `resolve` comes here, and V8 tests this faster than `||`.
    return binding !== undefined ? binding : this.addBinding(asked);
  }

  private addBinding(asked: Key): Binding | undefined {
    const found = lookup(this, asked);
    if (!found) return undefined;
    const definition = definitionOf(this, found);
    const { key, lifetime, home } = definition;
    let binding: Binding;
    if (lifetime === 'singleton' && home !== this) binding = home.bindingFor(key) as Binding;
    else if (key !== asked) binding = this.bindingFor(key) as Binding;
    else this.own.push((binding = new Binding(this, definition)));
    this.byKey.set(asked, binding);
    if (definition.wrapped) (this.decoratedAliases ??= new Set()).add(asked);
    return binding;
  }

  /** Whether `other` is this table or one of its ancestors. */
  sees(other: BindingTable): boolean {
    if (other === this) return true;
    let ancestor = this.parent;
    while (ancestor && ancestor.level > other.level) ancestor = ancestor.parent;
    return ancestor === other;
  }

  slotOf(binding: Binding): number {
    if (binding.slot < 0) {
      binding.slot = this.freeSlots?.pop() ?? this.slotOwners.length;
      this.slotOwners[binding.slot] = binding;
    }
    return binding.slot;
  }

  /** Scopes aren't told: each empties the slot the next time that it is refreshed. */
  freeSlot({ slot }: Binding): void {
    if (slot < 0) return;
    this.slotOwners[slot] = undefined;
    (this.slotFreedAt ??= [])[slot] = this.lastSlotFreedAt = this.version;
    this.freeSlots = appended(this.freeSlots, slot);
  }

  tagged(tag: string): readonly Key[] {
    if (!this.keysByTag) {
      const keysByTag = (this.keysByTag = new Map<string, Key[]>());
      for (const { key, options } of registrationsOf(this).values()) {
        for (const each of options.tags ?? NONE) append(keysByTag, each, key);
      }
    }
    return this.keysByTag.get(tag) ?? NONE;
  }

  /** Outermost first. */
  interceptors(): readonly Interceptor[] {
    if (!this.parent) return this.registry.interceptors;
    return (this.allInterceptors ??= withAncestors<BindingTable>(this).flatMap(
      ({ registry }) => registry.interceptors,
    ));
  }

  /** The root's first. */
  observers(): readonly AddedObserver[] {
    if (!this.parent && this.registry.observers === NONE) return NONE;
    return (this.allObservers ??= withAncestors<BindingTable>(this).flatMap(({ registry, level }) =>
      registry.observers.map((observer) => ({ observer, level })),
    ));
  }

  /** Called after any change: every binding is linked again before its next build. Instances stay. */
  markChanged(): void {
    this.version = ++this.revisions.revision;
    this.keysByTag = this.allInterceptors = this.allObservers = undefined;
    if (this.plans) this.discardPlans();
    if (this.decoratedAliases) this.forgetChangedKeys(this.decoratedAliases);
  }

  /** Forgets the binding of each of these keys whose meaning has changed. */
  forgetChangedKeys(keys: Iterable<Key> = this.byKey.keys()): void {
    for (const key of keys) {
      const binding = this.byKey.get(key) as Binding;
      const found = !binding.isInvalid && lookup(this, key);
      if (found && isSameService(binding, definitionOf(this, found))) continue;
      this.byKey.delete(key);
      this.decoratedAliases?.delete(key);
    }
  }

  addPlan(plan: DiscardablePlan): void {
    this.plans = appended(this.plans, plan);
  }

  discardPlans(): void {
    for (const plan of this.plans ?? NONE) plan.discard();
    this.plans = undefined;
  }
}
