// The order in which `start()` builds.
import { append } from '../base/lists.js';
import { isOpaque, reachable, type DependencyGraph } from './dependency-graph.js';

/**
 * Three waves, each in build order: what is fully known; what may call the container; what is opaque. A binding is in the
 * last wave of anything that it needs, so a provider that reads what it didn't declare finds the rest settled.
 */
export function wavesOf({ bindings, eager }: DependencyGraph, order: readonly number[][]): number[][] {
  const waves: number[][] = [[], [], []];
  const waveOf = bindings.map((binding) => (isOpaque(binding) ? 2 : Number(binding.registration.kind === 'container')));
  for (const group of order) {
    const at = group[0];
    for (const need of eager[at]) waveOf[at] = Math.max(waveOf[at], waveOf[need]);
    waves[waveOf[at]].push(at);
  }
  return waves;
}

/** What each binding waits for: also what its constructor may get from `lazy` or a factory. */
export function prerequisites({ eager, edges }: DependencyGraph): DependencyGraph['eager'] {
  const isEager = edges.every((own) => own.every((edge) => edge.eager));
  return isEager ? eager : edges.map((own) => reachable(own).map((binding) => binding.number));
}

/** Always the earliest registered singleton of those whose known needs are met. */
export function inRegistrationOrder({ bindings, eager }: DependencyGraph, wave: readonly number[]): number[] {
  const rank = (at: number): number => (bindings[at].lifetime === 'singleton' ? at : -1);
  const inWave = new Set(wave);
  /** For each binding, how many of its needs in the wave have yet to come. */
  const unmet: number[] = [];
  const dependents = new Map<number, number[]>();
  /** The next is last. */
  const ready: number[] = [];
  const offer = (at: number): void => {
    let place = ready.length;
    while (place && rank(ready[place - 1]) < rank(at)) place--;
    ready.splice(place, 0, at);
  };
  for (const at of [...wave].reverse()) {
    const needs = eager[at].filter((need) => inWave.has(need));
    for (const need of needs) append(dependents, need, at);
    unmet[at] = needs.length;
    if (needs.length === 0) offer(at);
  }
  const order = [];
  while (ready.length) {
    const next = ready.pop() as number;
    order.push(next);
    for (const at of dependents.get(next) ?? []) if (--unmet[at] === 0) offer(at);
  }
  return order;
}
