import { isService } from '../scenario';

/**
 * The reference container: what is registered where, what is built, and what a change makes stale.
 * It has no plans, no slots and no promises, and it scans everything on each change.
 *
 * A binding is what a key stands for: a registration `{ key, spec, home }`, or `{ fixed }` for an override or scope value.
 * An instance is `live`, `dropped` (it may be disposed by now) or `disposed` (it must be).
 * The changing methods return the error code that they expect, if any.
 */
export class Reference {
  registrations = new Map();
  overrides = new Map();
  values = new Map();
  decorators = new Map();
  cache = new Map();
  instances = [];
  scopes = [];
  disposed = false;
  /** The decorated aliases that it has handed out since the last change. */
  decoratedAliases = new Map();

  /** `isBuilt(container, key)` settles the cases in which keeping and dropping an instance are both correct. */
  constructor(isBuilt, parent?) {
    this.isBuilt = isBuilt;
    this.parent = parent;
    this.chain = [this, ...(parent?.chain ?? [])];
    this.root = this.chain.at(-1);
    parent?.scopes.push(this);
  }

  /** This container and every scope beneath it. */
  subtree() {
    const subtree = [this];
    for (const container of subtree) subtree.push(...container.scopes);
    return subtree;
  }

  registration(key) {
    for (const container of this.chain) if (container.registrations.has(key)) return container.registrations.get(key);
  }

  scopeValue(key) {
    for (const container of this.chain) if (container.values.has(key)) return container.values.get(key);
  }

  lookup(key) {
    for (const container of this.chain) {
      if (container.overrides.has(key)) return container.overrides.get(key);
      const registration = container.registrations.get(key);
      if (registration) return (registration.spec.kind === 'scopeValue' && this.scopeValue(key)) || registration;
    }
  }

  keys() {
    const keys = new Set();
    for (const container of this.chain.toReversed()) for (const key of container.registrations.keys()) keys.add(key);
    return [...keys];
  }

  /** What a key stands for in the end, past any aliases. They must form no cycle. */
  targetOf(key) {
    const binding = this.lookup(key);
    return binding?.spec?.kind === 'alias' ? this.targetOf(binding.spec.needs[0].key) : binding;
  }

  tagged(tag) {
    return this.keys().filter((key) => this.registration(key).spec.tag === tag);
  }

  decoratorsOf(registration) {
    const stack = [];
    for (const container of this.chain) stack.unshift(...(container.decorators.get(registration) ?? []));
    return stack;
  }

  put(registration) {
    const stored = { ...registration, home: this, readers: [] };
    this.registrations.set(stored.key, stored);
    return stored;
  }

  register(spec, value?) {
    if (this.registrations.has(spec.key)) return 'DUPLICATE_KEY';
    this.put({ key: spec.key, spec, value });
    this.forgetDecoratedAliases();
  }

  replace(spec, value?) {
    if (!this.registration(spec.key)) return 'MISSING_KEY';
    this.change(spec.key, this.registrations.get(spec.key), () => this.put({ key: spec.key, spec, value }));
  }

  remove(key) {
    if (!this.registration(key)) return 'MISSING_KEY';
    if (!this.registrations.has(key)) return 'INVALID_ARGUMENT';
    this.change(key, this.registrations.get(key), () => {
      this.registrations.delete(key);
      this.overrides.delete(key);
    });
  }

  decorate(spec) {
    const registration = this.registration(spec.key);
    if (!registration) return 'MISSING_KEY';
    if (registration.spec.kind === 'singleton' && registration.home !== this) return 'INVALID_ARGUMENT';
    this.change(spec.key, registration, () => {
      this.decorators.set(registration, [...(this.decorators.get(registration) ?? []), spec]);
    });
  }

  supply(key, fixed) {
    if (this.values.has(key)) return 'DUPLICATE_KEY';
    const live = this.subtree().flatMap((scope) => scope.instances.filter(({ state }) => state === 'live'));
    this.change(key, undefined, () => this.values.set(key, { fixed }));
    // What this drops may stay open until its scope ends.
    for (const instance of live) if (instance.state !== 'live') instance.inDoubt = true;
  }

  override(key, fixed) {
    this.change(key, this.overrides.get(key), () => this.overrides.set(key, { fixed }));
  }

  restore(only?) {
    const lifted = [...this.overrides].filter(([key]) => only === undefined || key === only);
    this.changeAll(new Map(lifted), () => lifted.forEach(([key]) => this.overrides.delete(key)));
  }

  release(key?) {
    if (key === undefined) {
      // What a scope beneath has registered for itself may be dropped or kept.
      const keys = this.subtree().flatMap((container) => container.keys());
      this.changeAll(new Map(keys.map((each) => [each, this.lookup(each)])), () => {});
    } else {
      if (!this.registration(key)) return 'MISSING_KEY';
      this.change(key, this.lookup(key), () => {});
    }
    // What a running `withScope` holds, and what that needs, must wait for its outcome.
    if (this.subtree().some((scope) => scope.end && scope !== this)) return;
    for (const container of this.subtree()) {
      for (const instance of container.instances) {
        // A scope's transient may stay until the scope ends; a singleton's goes with it.
        const leader = instance.spec.kind === 'transient' ? instance.owner?.singleton : instance;
        if (leader?.state === 'dropped' && !leader.inDoubt) instance.due = true;
      }
      for (const instance of container.instances) if (instance.due) instance.state = 'disposed';
    }
  }

  dispose() {
    for (const container of this.subtree()) {
      container.disposed = true;
      for (const instance of container.instances) if (instance.owner) instance.state = 'disposed';
    }
  }

  /** The registration that is here already, of the same `register*` call as `arriving`. */
  twinOf({ key, spec }) {
    const own = this.registrations.get(key);
    return own?.spec === spec ? own : undefined;
  }

  import(module) {
    const arriving = [...module.registrations.values()];
    if (arriving.some((each) => this.registrations.has(each.key) && !this.twinOf(each))) return 'DUPLICATE_KEY';
    for (const each of arriving) {
      if (!this.twinOf(each)) this.decorators.set(this.put({ ...each, isImported: true }), module.decoratorsOf(each));
    }
    this.forgetDecoratedAliases();
  }

  fork() {
    const fork = new Reference(this.isBuilt);
    for (const each of this.registrations.values()) fork.decorators.set(fork.put(each), this.decoratorsOf(each));
    fork.overrides = new Map(this.overrides);
    return fork;
  }

  /** Whether a change runs the decorator of an alias again is not promised. */
  forgetDecoratedAliases() {
    for (const container of this.root.subtree()) container.decoratedAliases.clear();
  }

  change(key, binding, mutate) {
    this.changeAll(new Map([[key, binding]]), mutate);
  }

  /** Drops whatever was built from a changed binding, or read a key that now stands for something else. */
  changeAll(changed, mutate) {
    const instances = this.subtree().flatMap((container) => container.instances);
    const reads = [];
    for (const instance of instances) {
      for (const read of instance.reads) {
        if (changed.has(read.key)) reads.push({ instance, read, current: instance.container.lookup(read.key) });
      }
    }
    const tagsNow = () => [...changed.keys()].map((key) => this.registration(key)?.spec.tag);
    const tags = tagsNow();
    mutate();
    this.forgetDecoratedAliases();
    tags.push(...tagsNow());

    const stale = new Set();
    for (const { instance, read, current } of reads) {
      const touched = read.binding !== undefined && read.binding === changed.get(read.key);
      const diverted = read.binding === current && instance.container.lookup(read.key) !== current;
      if (touched || diverted) stale.add(instance);
    }
    spread(stale, instances);

    for (const instance of instances) {
      if (stale.has(instance) || instance.state !== 'live' || !this.mayDrop(instance, changed, tags)) continue;
      const { container, registration } = instance;
      if (container.cache.get(registration) === instance && container.lookup(registration.key) === registration) {
        if (!this.isBuilt(container, registration.key)) stale.add(instance);
      } else {
        instance.inDoubt = true;
        this.drop(instance);
      }
    }
    spread(stale, instances);
    for (const instance of instances) {
      if (instance.lateReader && instance.lateReader.state !== 'live') this.drop(instance);
      if (stale.has(instance) || instance.owner?.consumer?.inDoubt || stale.has(instance.owner?.consumer))
        this.drop(instance);
    }
  }

  /**
   * Dropping is allowed, though not required, where the name was read but stood for something else, where a tag's
   * members have changed, and where the read failed or was made by another instance of the same registration.
   */
  mayDrop(instance, changed, tags) {
    const reachable = new Set([instance]);
    for (const reader of reachable) {
      if (reader.spec.kind === 'singleton' && !(reader.container ?? reader.home).chain.includes(this)) continue;
      if (reader.reads?.some(({ key }) => changed.has(key))) return true;
      if (reader.tags?.some((tag) => tags.includes(tag))) return true;
      for (const next of reader.readers ?? [...reader.uses, ...reader.mayUse]) reachable.add(next);
    }
    return false;
  }

  drop(instance) {
    const { cache } = instance.container;
    if (cache.get(instance.registration) === instance) cache.delete(instance.registration);
    if (instance.state === 'live' && instance.owner && isService(instance.spec)) instance.state = 'dropped';
  }
}

/** Adds to `marked` everything that leads to it. */
function spread(marked, instances) {
  for (let size = 0; size < marked.size;) {
    size = marked.size;
    for (const instance of instances) if (instance.uses.some((used) => marked.has(used))) marked.add(instance);
  }
}
