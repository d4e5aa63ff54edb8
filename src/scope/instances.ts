// The instance cache. A singleton is cached on its binding, and a scoped service in a slot of its scope.
// Callers refresh the scope first, and pass a binding of the scope's present table.
import type { Binding } from '../bindings/binding.js';
import { rebind } from '../bindings/rebind.js';
import type { BindingTable } from '../bindings/table.js';
import type { BuildFrame } from './frame.js';
import type { Scope } from './scope.js';

/** `undefined` is a valid service, but in a slot it means "empty", so the slot holds this instead. */
const UNDEFINED_INSTANCE = /* @__PURE__ */ Symbol();

export function isSlotFilled(scope: Scope, slot: number): boolean {
  return scope.slots[slot] !== undefined;
}

export function readSlot(scope: Scope, slot: number): unknown {
  const stored = scope.slots[slot];
  return stored === UNDEFINED_INSTANCE ? undefined : stored;
}

export function fillSlot(scope: Scope, slot: number, instance: unknown): void {
  scope.slots[slot] = instance === undefined ? UNDEFINED_INSTANCE : instance;
}

export function hasScopedInstance(scope: Scope, { slot }: Binding): boolean {
  return slot >= 0 && isSlotFilled(scope, slot);
}

/** The async build of a singleton or scoped service that others can join. */
export function buildInFlight(scope: Scope, binding: Binding): BuildFrame | undefined {
  if (binding.lifetime === 'singleton') return binding.buildInFlight as BuildFrame | undefined;
  return !scope.builds || binding.slot < 0 ? undefined : scope.builds[binding.slot];
}

export function hasBuildInFlight(scope: Scope, slot: number): boolean {
  return scope.builds !== undefined && scope.builds[slot] !== undefined;
}

/** Lets others join an async build. */
export function shareBuild(frame: BuildFrame, binding: Binding): void {
  const { scope } = frame;
  if (binding.lifetime === 'singleton') binding.buildInFlight = frame;
  else if (binding.lifetime === 'scoped' && !binding.isInvalid && !frame.isDropped) {
    (scope.builds ??= new Array(scope.slots.length))[scope.table.slotOf(binding)] = frame;
  }
}

export function unshareBuild(frame: BuildFrame, binding: Binding): void {
  if (buildInFlight(frame.scope, binding) !== frame) return;
  if (binding.lifetime === 'singleton') binding.buildInFlight = undefined;
  else (frame.scope.builds as unknown[])[binding.slot] = undefined;
}

export function cacheInstance(scope: Scope, binding: Binding, instance: unknown): void {
  if (binding.lifetime === 'singleton') {
    binding.instance = instance;
    binding.isCached = true;
  } else if (binding.lifetime === 'scoped') {
    fillSlot(scope, scope.table.slotOf(binding), instance);
  }
}

function evict(scope: Scope, binding: Binding): void {
  binding.isCached = false;
  if (binding.slot >= 0) scope.slots[binding.slot] = undefined;
}

/** Called once an instance has been disposed, so that a later disposer can't read it, even through a decorated alias. */
export function evictDisposed(scope: Scope, builder: Binding): void {
  const { table } = scope;
  const binding = rebind(table, builder);
  if (binding.isInvalid) return;
  evict(scope, binding);
  table.decoratedAliases?.forEach((key) => {
    const alias = table.bindingFor(key) as Binding;
    if (alias.wrapped === binding.source) evict(scope, alias);
  });
}

/** Empties a slot. A build in flight for it still serves those who wait, but its result won't be cached. */
export function emptySlot(scope: Scope, slot: number): void {
  scope.slots[slot] = undefined;
  const build = scope.builds?.[slot];
  if (!build) return;
  build.isDropped = true;
  (scope.builds as unknown[])[slot] = undefined;
}

/** Empties the slots whose bindings have been invalidated since the scope was last refreshed. */
export function emptyFreedSlots(scope: Scope): void {
  const { table, refreshedAt } = scope;
  if (table.lastSlotFreedAt <= refreshedAt) return;
  for (const [slot, freedAt] of table.slotFreedAt?.entries() ?? []) if (freedAt > refreshedAt) emptySlot(scope, slot);
}

/** The bindings of the scoped services that a scope has built or is building. */
export function scopedBindings(scope: Scope): Binding[] {
  const isUsed = (binding: Binding | undefined, slot: number): binding is Binding =>
    binding !== undefined && (isSlotFilled(scope, slot) || scope.builds?.[slot] !== undefined);
  return scope.table.slotOwners.filter(isUsed);
}

/** Each table numbers its own slots, so a scope's instances move when it switches to another. */
export function moveInstances(scope: Scope, table: BindingTable): void {
  const { slots, builds } = scope;
  const bindings = scopedBindings(scope);
  scope.table = table;
  scope.slots = [];
  scope.builds = builds && [];
  for (const old of bindings) {
    const binding = rebind(table, old);
    if (binding.isInvalid) continue;
    const slot = table.slotOf(binding);
    scope.slots[slot] = slots[old.slot];
    if (scope.builds) scope.builds[slot] = builds?.[old.slot];
  }
}
