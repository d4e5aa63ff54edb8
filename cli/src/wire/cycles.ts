import { groupBy, pathBack, reach } from '../collections';
import type { Service } from './model';

/** Enough cycles to name every service that is on one. Each starts and ends with the same key. */
export function findCycles(services: readonly Service[]): string[][] {
  const known = new Set(services.map(({ key }) => key));
  const directNeeds = ({ needs }: Service): Set<string> =>
    new Set(needs.flatMap(({ key, how }) => (how === 'direct' && known.has(key) ? key : [])));
  const waiting = new Map(services.map((service) => [service.key, directNeeds(service)]));

  // Take away all that can be built. What is left is on a cycle, or needs one.
  const consumers = groupBy(waiting.keys(), (key) => waiting.get(key)!);
  const buildable = [...waiting.keys()].filter((key) => waiting.get(key)!.size === 0);
  for (const key of buildable) {
    waiting.delete(key);
    for (const consumer of consumers.get(key) ?? []) {
      const needs = waiting.get(consumer)!;
      needs.delete(key);
      if (needs.size === 0) buildable.push(consumer);
    }
  }

  const cycles: string[][] = [];
  const named = new Set<string>();
  for (const start of waiting.keys()) {
    if (named.has(start)) continue;
    const cameFrom = reach([start], (key) => waiting.get(key)!);
    const last = [...cameFrom.keys()].find((key) => waiting.get(key)!.has(start));
    if (last === undefined) continue;
    const cycle = [...pathBack(cameFrom, last).reverse(), start];
    for (const key of cycle) named.add(key);
    cycles.push(cycle);
  }
  return cycles;
}
