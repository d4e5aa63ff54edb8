import assert from 'node:assert/strict';

/**
 * Returns `verify(service, result, scope?)`, which walks a result and throws unless every object in it has the right
 * class and is shared exactly as its lifetime says, across all calls. `scope` maps the keys of one scope to its objects.
 */
export function verifier(graph, singletons = new Map()) {
  const seen = new Set();
  return function verify({ key, Class, lifetime, needs }, result, scope) {
    const shared = lifetime === 'singleton' ? singletons : lifetime === 'transient' ? undefined : scope;
    if (shared?.has(key)) return assert.ok(result === shared.get(key), `${key} must be shared`);
    assert.ok(result instanceof Class, `${key} must be an instance of ${Class.name}`);
    assert.ok(!seen.has(result), `${key} must be new`);
    seen.add(result);
    shared?.set(key, result);
    for (const need of needs) verify(graph.byKey.get(need), result[need], scope);
  };
}
