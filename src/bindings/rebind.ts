// A scope shares its parent's table until it, or a scope above it, changes something. It then switches to another table,
// and what it has built must stay cached and still go stale with what it was built from.
import { Binding } from './binding.js';
import { changesAt, findStale } from './invalidate.js';
import { isSameService } from './lookup.js';
import type { BindingTable } from './table.js';

/** The binding that stands for `original` in `table`. Nearly always that is `original` itself. */
export function rebind(table: BindingTable, original: Binding): Binding {
  if (original.table.level >= table.level || original.lifetime === 'singleton') return original;
  // Each table on the way may have learnt more edges, or changed something, so each gets a successor in turn.
  const unvisited: BindingTable[] = [];
  let binding: Binding | undefined;
  for (let at = table; !binding && at.level > original.table.level; at = at.parent as BindingTable) {
    binding = at.successors?.get(original);
    if (!binding) unvisited.push(at);
  }
  binding ??= original;
  for (const at of unvisited.reverse()) {
    const successors = (at.successors ??= new Map());
    const successor: Binding = successors.get(binding) ?? createSuccessor(at, binding);
    successors.set(binding, successor).set(original, successor);
    binding = successor;
  }
  return binding;
}

function createSuccessor(table: BindingTable, old: Binding): Binding {
  const changes = changesAt(table, [...(table.changedAt?.keys() ?? [])]);
  const isStale = findStale(table, [old], changes, [], table).has(old);
  let binding = table.bindingFor(old.key);
  if (isStale || !binding || !isSameService(old, binding)) {
    binding = new Binding(table, old);
    if (isStale) binding.isInvalid = true;
    else table.own.push(binding);
  }
  binding.addKeylessEdge(old);
  return binding;
}
