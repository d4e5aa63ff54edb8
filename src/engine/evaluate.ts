// Turns a dependency of any form into its value. The result is a `Pending` only for an asker that waits.
import { type Dependency, HELPER, isHelper, membersOf, regroup } from '../dependency.js';
import type { Key } from '../keys.js';
import { hintFor, missingKey } from '../link/faults.js';
import { endOfAliases } from '../link/lookup.js';
import type { Node } from '../link/node.js';
import { tagKey } from '../link/table.js';
import { obtain } from './build.js';
import { ambientGetter, lazyGetter } from './deferred.js';
import { captorOf, type Frame } from './frame.js';
import { pathOf } from './paths.js';
import { after, all, type Pending } from './pending.js';
import { findGiven } from './scope.js';

/** Looks a key up, and notes that the asker is built from it. */
function find(key: Key, asker: Frame): Node | undefined {
  const node = asker.scope.table.find(key);
  asker.node?.use(key, node);
  return node;
}

/** So that whatever is being built is built anew if the value comes. */
export function noteAbsence(key: Key, asker: Frame): void {
  for (let frame: Frame | undefined = asker; frame; frame = frame.parent) {
    if (frame.scope.parent && !findGiven(frame.scope, key)) (frame.scope.missed ??= new Set()).add(key);
  }
}

function isAbsentScopeValue(key: Key, asker: Frame): boolean {
  const { scope } = asker;
  if (!scope.table.isScopeValue(key) || captorOf(asker)) return false;
  const declared = endOfAliases(scope.table, key)?.key as Key;
  if (findGiven(scope, declared)) return false;
  find(declared, asker);
  noteAbsence(declared, asker);
  return true;
}

export function evaluate(need: Dependency, asker: Frame): unknown {
  if (typeof need !== 'object') {
    const node = find(need, asker);
    if (!node) throw missingKey(pathOf(asker, need), hintFor(asker.scope.table, need));
    return obtain(node, asker);
  }
  if (!isHelper(need)) return after(evaluateAll(membersOf(need), asker), (values: unknown[]) => regroup(need, values));
  switch (need[HELPER]) {
    case 'literal':
      return need.of;
    case 'optional': {
      const node = find(need.of, asker);
      return !node || isAbsentScopeValue(need.of, asker) ? undefined : obtain(node, asker);
    }
    case 'tagged':
      asker.node?.use(tagKey(need.of), undefined);
      return evaluateAll(asker.scope.table.tagged(need.of), asker);
    case 'lazy':
      return lazyGetter(need.of, asker);
    case 'ambient':
      return ambientGetter(need.of, asker.scope);
  }
}

export function evaluateAll(needs: readonly Dependency[], asker: Frame): unknown[] | Pending {
  const values = needs.map((need) => evaluate(need, asker));
  return asker.waits ? all(values) : values;
}
