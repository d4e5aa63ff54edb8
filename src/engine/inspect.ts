// Questions that build nothing.
import { checkKey } from '../checks.js';
import { describe, type Graph } from '../graph/describe.js';
import { type Problem, validate as validateTable } from '../graph/validate.js';
import type { Key } from '../keys.js';
import { lookup, registrations } from '../link/lookup.js';
import { findGiven, type Scope } from './scope.js';
import { usable } from './sync.js';

export function has(scope: Scope, key: unknown): boolean {
  return lookup(usable(scope).table, checkKey(key)) !== undefined;
}

export function keys(scope: Scope): Key[] {
  return [...registrations(usable(scope).table).keys()];
}

export function size(scope: Scope): number {
  return registrations(usable(scope).table).size;
}

export function validate(scope: Scope): Problem[] {
  return validateTable(usable(scope).table);
}

export function graph(scope: Scope): Graph {
  return describe(usable(scope).table, (node) =>
    node.recipe.kind === 'scopeValue' ? !!findGiven(scope, node.key) : node.built || scope.slots[node.slot] === node,
  );
}
