// Parents and children. A parent knows a child only while the child has something to dispose: it is then "attached".
// Any other scope is garbage as soon as the user drops it. Scopes may nest to any depth, so nothing here recurses.
import { DISPOSED, extrasOf, type Scope } from './scope.js';

export function ancestorAt(from: Scope, depth: number): Scope {
  let scope = from;
  while (scope.parent && scope.depth > depth) scope = scope.parent;
  return scope;
}

/** Whether `scope` is `top` or is nested in it. */
export function isWithin(scope: Scope, top: Scope): boolean {
  return ancestorAt(scope, top.depth) === top;
}

/** Those of `items` that belong to `top` or to a scope below it. */
export function allWithin<T extends { readonly scope: Scope }>(top: Scope, items: Iterable<T> = []): T[] {
  return [...items].filter(({ scope }) => isWithin(scope, top));
}

export function hasAttachedChildren({ extras }: Scope): boolean {
  return extras?.newestChild !== undefined;
}

/** Newest first. */
export function attachedChildren(scope: Scope): Scope[] {
  const children = [];
  for (let child = scope.extras?.newestChild; child; child = child.olderSibling) children.push(child);
  return children;
}

/** A scope and all that are attached below it: children before their parents, and newer before older. */
export function attachedScopes(top: Scope): Scope[] {
  const scopes = [top];
  for (const scope of scopes) for (const child of attachedChildren(scope).reverse()) scopes.push(child);
  return scopes.reverse();
}

function isAttached(scope: Scope, parent: Scope): boolean {
  return scope.newerSibling !== undefined || extrasOf(parent).newestChild === scope;
}

/** Makes a scope known to its ancestors, so that their disposal reaches it. */
export function attachToParent(from: Scope): void {
  for (let scope = from; scope.parent && !isAttached(scope, scope.parent); scope = scope.parent) {
    const extras = extrasOf(scope.parent);
    scope.olderSibling = extras.newestChild;
    if (scope.olderSibling) scope.olderSibling.newerSibling = scope;
    extras.newestChild = scope;
  }
}

function isEmpty(scope: Scope): boolean {
  if (scope.state === DISPOSED && scope.closed) return !hasAttachedChildren(scope);
  const { closed, extras, disposables } = scope;
  return !closed && !disposables && !hasAttachedChildren(scope) && !extras?.errorsToReport && !extras?.cleanups?.size;
}

/** Unlinks a scope with nothing to dispose, so it can be garbage collected. Repeats for each ancestor that this leaves empty. */
export function detachIfEmpty(from: Scope): void {
  for (let scope = from; scope.parent && isAttached(scope, scope.parent) && isEmpty(scope); scope = scope.parent) {
    const { olderSibling, newerSibling } = scope;
    if (olderSibling) olderSibling.newerSibling = newerSibling;
    if (newerSibling) newerSibling.olderSibling = olderSibling;
    else extrasOf(scope.parent).newestChild = olderSibling;
    scope.olderSibling = scope.newerSibling = undefined;
  }
}
