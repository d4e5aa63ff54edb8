// Brings a scope up to date before it is used. A change or a disposal raises the root's revision and tells no scope.
import type { Key } from '../base/keys.js';
import { catchUp, changesAt, findStale, invalidate } from '../bindings/invalidate.js';
import { rebind } from '../bindings/rebind.js';
import { BindingTable } from '../bindings/table.js';
import { Registry } from '../registry/registry.js';
import { bindingsOf, disposablesOf } from './disposables.js';
import { disposedError } from './errors.js';
import { currentBinding, type BuildFrame } from './frame.js';
import { emptyFreedSlots, emptySlot, moveInstances, scopedBindings } from './instances.js';
import { isPlanRunningIn } from './running.js';
import { DISPOSED, DISPOSING, extrasOf, ownsTable, type Scope } from './scope.js';
import { attachedScopes, hasAttachedChildren } from './tree.js';
import { lacksValue } from './values.js';

/** Called before a change that leaves the table's plans in place, but not for this scope. Its planned builds must see it. */
function leaveToInterpreter(scope: Scope): void {
  if (isPlanRunningIn(scope)) scope.table.discardPlans();
}

function switchTable(scope: Scope, table: BindingTable): void {
  leaveToInterpreter(scope);
  // Now, since the shared bindings go on learning edges from other scopes, which say nothing of these instances.
  for (const disposable of disposablesOf(scope)) for (const binding of bindingsOf(disposable)) rebind(table, binding);
  moveInstances(scope, table);
}

/** Drops what was built on the absence of a scope value that has since come. Other scopes keep their instances. */
function dropBuiltWithout(scope: Scope, missed: Set<Key>): void {
  const { table } = scope;
  const arrived = [...missed].filter((key) => !lacksValue(scope, key));
  if (arrived.length === 0) return;
  for (const key of arrived) {
    missed.delete(key);
    (extrasOf(scope).arrivedAt ??= new Map()).set(key, scope.root.revision);
  }
  leaveToInterpreter(scope);
  const singletons = ownsTable(scope) ? table.own.filter((binding) => binding.lifetime === 'singleton') : [];
  const scoped = scopedBindings(scope);
  const stale = findStale(table, [...singletons, ...scoped], changesAt(table, arrived));
  for (const binding of scoped) if (stale.has(binding)) emptySlot(scope, binding.slot);
  const seeds = singletons.filter((binding) => binding.registration.kind !== 'value' && stale.has(binding));
  if (seeds.length) invalidate(table, seeds);
}

/** Whether a build may have gone without a scope value that came while it ran. */
export function hasMissedValue(build: BuildFrame): boolean {
  const { extras, table } = build.scope;
  if (!extras?.arrivedAt) return false;
  const arrived: Key[] = [];
  for (const [key, at] of extras.arrivedAt) if (at > build.beganAt) arrived.push(key);
  const binding = currentBinding(build);
  return arrived.length > 0 && findStale(table, [binding], changesAt(table, arrived)).has(binding);
}

function markRefreshed(scope: Scope): void {
  emptyFreedSlots(scope);
  scope.refreshedAt = scope.root.revision;
}

/** The scope's parent must be up to date. */
function refreshOne(scope: Scope): void {
  const { parent } = scope;
  if (!parent) return markRefreshed(scope);
  // A parent disposes only the scopes that are attached to it. The others learn of it here.
  if (parent.state >= DISPOSING && parent.state > scope.state) scope.state = parent.state;
  if (ownsTable(scope)) catchUp(scope.table, parent.table);
  markRefreshed(scope);
  if (!ownsTable(scope) && scope.table !== parent.table) switchTable(scope, parent.table);
  if (scope.extras?.missedValues) {
    dropBuiltWithout(scope, scope.extras.missedValues);
    markRefreshed(scope);
  }
}

function refreshWithAncestors(from: Scope): void {
  if (!from.parent) return markRefreshed(from);
  const stale: Scope[] = [];
  const { revision } = from.root;
  for (let scope: Scope | undefined = from; scope && scope.refreshedAt !== revision; scope = scope.parent) {
    stale.push(scope);
  }
  stale.reverse().forEach(refreshOne);
}

export function refresh(scope: Scope): void {
  if (scope.refreshedAt !== scope.root.revision) refreshWithAncestors(scope);
}

/** Whether the scope's instances are being disposed, or have been. */
export function isClosed(scope: Scope): boolean {
  refresh(scope);
  return scope.state >= DISPOSING;
}

/** Refreshes a scope, and refuses it if its state has reached `refusedFrom`. */
export function assertUsable(scope: Scope, refusedFrom = DISPOSED): Scope {
  refresh(scope);
  if (scope.state >= refusedFrom) throw disposedError(scope, []);
  return scope;
}

/** The table to make a change in. A scope gets its own the first time. */
export function ownTable(scope: Scope): BindingTable {
  if (ownsTable(scope)) return scope.table;
  refresh(scope);
  switchTable(scope, new BindingTable(new Registry(false), scope.table, scope.depth, scope.root));
  if (hasAttachedChildren(scope)) attachedScopes(scope).reverse().forEach(refresh);
  return scope.table;
}

/** Moves a scope on towards `DISPOSED`. Its children, if it has ever had any, find out when they are next refreshed. */
export function enterState(scope: Scope, state: number): void {
  if (state <= scope.state) return;
  scope.state = state;
  if (scope.extras) scope.root.revision++;
}
