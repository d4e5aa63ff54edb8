// Infers which scanned services are scoped, and finds what in the base would then outlive its dependency.
import { groupBy, pathBack, reach } from '../collections';
import { quote } from '../text';
import type { Finding, Service } from './model';

/** For each scoped key, the next key on the way to what makes it scoped. Those that are so by themselves have none. */
export type ScopedKeys = ReadonlyMap<string, string | undefined>;

const heldKeys = ({ needs }: Service): string[] => needs.flatMap(({ key, how }) => (how === 'ambient' ? [] : key));

export function scopedKeys(services: readonly Service[]): ScopedKeys {
  const followers = services.filter(({ lifetime }) => lifetime === 'inferred' || lifetime === 'transient');
  const consumers = groupBy(followers, heldKeys);
  const seeds = services
    .filter(({ lifetime }) => lifetime === 'scoped' || lifetime === 'scopeValue')
    .map(({ key }) => key);
  return reach(seeds, (key) => (consumers.get(key) ?? []).map((consumer) => consumer.key));
}

export function captives(services: readonly Service[], scoped: ScopedKeys): Finding[] {
  return services.flatMap((service) => {
    const { key, lifetime, at } = service;
    if (lifetime !== 'singleton') return [];
    return [...new Set(heldKeys(service))]
      .filter((needed) => scoped.has(needed))
      .map((needed) => ({
        at,
        message:
          `Singleton ${quote(key)} would keep scoped ` +
          `${quote(needed)} after its scope ends (${[key, ...pathBack(scoped, needed)].join(' -> ')}).`,
        remedy: `Register ${quote(key)} with registerScoped, or give it ambient(${quote(needed)}).`,
      }));
  });
}
