// A capturing consumer outlives the scope that asks for it: 'singleton' for one of the root, or 'per'.

/** The capturing consumer that a registration's needs are built for, given the one that it is built for itself. */
export function capturingConsumer({ spec, home }, outer) {
  if (spec.kind === 'singleton') return home.parent ? undefined : 'singleton';
  return spec.per ? 'per' : outer;
}

/** Whether needing `spec` is `CAPTIVE_DEPENDENCY` for that consumer. */
export function isCaptured({ kind, per }, consumer) {
  if (consumer === 'singleton') return kind === 'scoped' || kind === 'scopeValue';
  return consumer === 'per' && kind === 'scoped' && !per;
}
