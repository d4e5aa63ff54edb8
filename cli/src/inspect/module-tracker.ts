// Learns which module brought each key, by watching containers while the wiring file loads. A container doesn't keep that.
import { groupBy } from '../collections';
import type { Key, Wiring } from './record';
import type { FoundModule, Place } from './snapshot';
import { type Call, watchCalls, type Watcher } from './watch-calls';

/** Where a container got a key that it didn't register itself. */
interface Origin {
  /** The container that registered the key. */
  owner: object;
  /** False if the key came only through forks: what a wiring is forked from is no module of it. */
  isImported: boolean;
}

/** A key as `graph()` names it. */
function nameOf(key: Key): string {
  if (typeof key !== 'function') return String(key);
  return (typeof key.name === 'string' && key.name) || 'anonymous';
}

export class ModuleTracker {
  private readonly origins = new WeakMap<object, Map<Key, Origin>>();
  /** Each container's first registration. It stands in for `new Container()`, which can't be watched. */
  private readonly places = new WeakMap<object, Place | undefined>();

  /** Gives the function that ends the watch. */
  watch(prototypes: readonly object[]): () => void {
    const stops = prototypes.flatMap((prototype) =>
      Object.getOwnPropertyNames(prototype).flatMap((method) => {
        const watcher = this.watcherOf(method);
        return watcher ? watchCalls(prototype, method, watcher) : [];
      }),
    );
    return () => stops.forEach((stop) => stop());
  }

  /** The modules that have services in `wiring`, in the order of their first service. */
  modulesOf(wiring: Wiring): FoundModule[] {
    const keysByName = groupBy(wiring.keys(), (key) => [nameOf(key)]);
    const members = wiring.graph().nodes.flatMap(({ id, name }) => {
      // Two classes or symbols may share a name. Their nodes are in the order of their keys.
      const key = keysByName.get(name)?.shift();
      const origin = key === undefined ? undefined : this.origins.get(wiring)?.get(key);
      return origin?.isImported ? { id, owner: origin.owner } : [];
    });
    return [...groupBy(members, ({ owner }) => [owner])].flatMap(([owner, services]) => {
      const place = this.places.get(owner);
      return place ? { place, ids: services.map(({ id }) => id) } : [];
    });
  }

  private watcherOf(method: string): Watcher | undefined {
    if (method === 'import') return (call) => this.onImport(call);
    if (method === 'fork') return (call) => this.onFork(call);
    if (method.startsWith('register') || method === 'declareScoped') return (call) => this.onRegister(call);
    return undefined;
  }

  private onRegister({ self, place }: Call): () => void {
    return () => {
      if (!this.places.has(self)) this.places.set(self, place());
    };
  }

  private onImport({ self, args }: Call): () => void {
    const module = args[0] as Wiring;
    // In a diamond, a key arrives a second time. It stays where it was.
    const present = new Set((self as Wiring).keys());
    return () => {
      const origins = this.origins.get(self) ?? new Map<Key, Origin>();
      this.origins.set(self, origins);
      for (const key of module.keys()) {
        if (!present.has(key)) origins.set(key, { owner: this.originOf(module, key).owner, isImported: true });
      }
    };
  }

  private onFork({ self }: Call): (fork: unknown) => void {
    return (fork) => {
      const keys = (self as Wiring).keys();
      this.origins.set(fork as object, new Map(keys.map((key) => [key, this.originOf(self, key)])));
    };
  }

  private originOf(container: object, key: Key): Origin {
    return this.origins.get(container)?.get(key) ?? { owner: container, isImported: false };
  }
}
