import { OUTAGE } from '../../support/calls';
import { asksFromSchema, declaredCount, isAsync } from '../scenario';
import { capturesNeeds, needsScope } from './lifetimes';

const FAILED = Symbol('failed');

/** Something whose reads count as a unit: an instance, or one call of a function that an instance kept. */
const reader = (container, spec) => ({ container, spec, reads: [], tags: [], uses: [], mayUse: [], state: 'live' });

/** The transients that were built only for a failed build are disposed at once, whoever would have owned them. */
function discard(instance) {
  instance.state = 'dropped';
  for (const used of instance.uses) {
    if (used.spec.kind !== 'transient') continue;
    Object.assign(used, { dueDisposals: 1, discarded: true });
    discard(used);
  }
}

/**
 * One call on the reference container, by plain recursion. The order in which needs are built is not promised, so it
 * goes on past a failure and collects every error that the call could give.
 *
 * A site is where a need is asked from:
 * - `container`: whose wiring applies
 * - `holder`: the instance being built, if any
 * - `owner`: whom a transient is disposed with; none means the caller
 * - `captive`: whether it is built for a singleton of the root
 * - `waits`: whether it can wait for an async service
 * - `hidden`: reached through a provider whose needs `validate()` can't see
 * - `unclear`: the caller's transient is calling a scope, so what it gets may be the caller's or that scope's
 */
export class Resolution {
  /** If there is any, the call must fail. */
  errors = new Set();
  /** The call may fail with these, or not. */
  risks = new Set();
  /** The errors that `validate()` could have seen. */
  visible = new Set();
  built = [];
  /** A nested scope has asked for a singleton of a scope above it. */
  sharesScopeSingleton = false;
  path = [];

  constructor({ outage, sync, skipsSchemas = false }) {
    this.skipsSchemas = skipsSchemas;
    this.outage = outage;
    this.sync = sync;
  }

  ask(container, needs) {
    const site = { container, owner: container.parent && {}, waits: !this.sync };
    return this.all(needs, site);
  }

  /** A schema's call is like any caller's, except that it can close a cycle. */
  askFromSchema(container, needs) {
    return this.skipsSchemas
      ? []
      : this.all(needs, { container, owner: container.parent && {}, waits: false, hidden: true });
  }

  /** Calls a `lazy`, a factory's `create` or a kept deps object. */
  call(kept) {
    const { container, holder, owner } = kept.site;
    const attempt = reader(container, { kind: 'call' });
    const callers = kept.type === 'factory' || owner?.singleton;
    const site = { ...kept.site, holder: attempt, owner: callers ? undefined : owner, waits: false, hidden: true };
    const values = this.all(kept.needs, site);
    container.instances.push(attempt);
    // What is built for a dropped service goes when that does.
    for (const instance of this.built) if (instance.owner === owner) instance.lateReader = holder;
    const outdated = [holder, owner?.consumer].some((each) => each && each.state !== 'live');
    for (const instance of outdated ? this.built : []) if (instance.owner === owner) container.drop(instance);
    kept.factory?.readers.push(attempt);
    if (holder) (this.errors.size > 0 ? holder.mayUse : holder.uses).push(attempt);
    return values;
  }

  /** From here on, what this call has built counts as settled. */
  settle() {
    for (const instance of this.built) instance.unsettledIn = undefined;
  }

  fail(code, site) {
    this.errors.add(code);
    if (site.holder && !site.hidden) this.visible.add(code);
    return FAILED;
  }

  all(needs, site) {
    const values = needs.map((need) => this.need(need, site));
    return values.includes(FAILED) ? FAILED : values;
  }

  need({ form, key }, site) {
    if (form === 'lazy') return { type: 'lazy', needs: [{ form: 'key', key }], site };
    if (form !== 'tagged') return this.key(key, site, form === 'optional');
    const keys = site.container.tagged(key);
    site.holder?.tags.push(key);
    return this.all(
      keys.map((member) => ({ form: 'key', key: member })),
      site,
    );
  }

  key(key, site, optional) {
    const { container } = site;
    const binding = container.lookup(key);
    site.holder?.reads.push({ key, binding });
    // An alias of nothing is registered, so `optional` does not excuse it.
    if (!binding) return optional === true ? undefined : this.fail('MISSING_KEY', site);
    if (binding.fixed) return binding.fixed;

    if (site.captive && needsScope(binding.spec)) {
      site.holder?.mayUse.push(binding);
      return this.fail('CAPTIVE_DEPENDENCY', site);
    }
    switch (binding.spec.kind) {
      case 'value':
        return binding.value;
      case 'scopeValue':
        if (optional) return undefined;
        return this.fail(container.parent ? 'MISSING_SCOPE_VALUE' : 'SCOPE_REQUIRED', site);
      case 'factory':
        site.holder?.mayUse.push(binding);
        return { type: 'factory', factory: binding, needs: binding.spec.needs, site };
      case 'alias':
        return this.alias(binding, site, optional);
      case 'singleton':
        if (binding.home.parent && binding.home !== container) this.sharesScopeSingleton = true;
        return this.service(binding, binding.home, site);
      case 'scoped':
        if (!container.parent) return this.fail('SCOPE_REQUIRED', site);
        return this.service(binding, container, site);
      case 'transient':
        return this.service(binding, container, site);
    }
  }

  alias(registration, site, optional) {
    const { container } = site;
    const target = () => this.key(registration.spec.needs[0].key, site, optional && 'aliased');
    const inner = this.enter(registration, container, site, target);
    const decorators = container.decoratorsOf(registration);
    if (inner === FAILED || decorators.length === 0) return inner;
    const targetKind = container.targetOf(registration.key).spec?.kind;
    // An absent scope value leaves nothing to decorate.
    if (targetKind === 'scopeValue') return inner;
    // The same instance of a singleton or scoped target keeps the same wrapper.
    const isCached = targetKind === 'singleton' || targetKind === 'scoped';
    const last = container.decoratedAliases.get(registration);
    if (isCached && last && last.inner === inner) return last.wrapper;
    const wrap = (wrapped, spec) => ({ type: 'wrapper', spec, inner: wrapped, needs: [], mayBeShared: true });
    container.decoratedAliases.set(registration, { inner, wrapper: decorators.reduce(wrap, inner) });
    return container.decoratedAliases.get(registration).wrapper;
  }

  enter(registration, container, site, work) {
    if (this.path.some((step) => step.registration === registration && step.container === container)) {
      if (!site.waits || site.hidden) this.risks.add('NOT_READY');
      return this.fail('CIRCULAR_DEPENDENCY', site);
    }
    this.path.push({ registration, container });
    const result = work();
    this.path.pop();
    return result;
  }

  service(registration, container, site) {
    const instance =
      container.cache.get(registration) ??
      this.enter(registration, container, site, () => this.build(registration, container, site));
    if (instance === FAILED) return FAILED;
    site.holder?.uses.push(instance);
    if (instance.unsettledIn === this) {
      if (site.holder) site.holder.unsettledIn = this;
      // Inside an async call, another branch may have settled it first.
      if (!site.waits) (this.sync ? this.errors : this.risks).add('NOT_READY');
    }
    return instance.failed ? FAILED : instance.service;
  }

  build(registration, container, from) {
    const { spec } = registration;
    const instance = reader(container, spec);
    instance.type = 'instance';
    instance.registration = registration;
    instance.reads.push({ key: registration.key, binding: registration });
    instance.owner = from.owner;
    if (spec.kind === 'scoped') instance.owner = { consumer: instance };
    if (spec.kind === 'singleton') instance.owner = { consumer: instance, singleton: instance };
    instance.mayUse.push(registration);
    registration.readers.push(instance);
    if (instance.owner) instance.dueDisposals = 1;
    else if (from.unclear) instance.state = 'dropped';
    else instance.dueDisposals = 0;
    container.instances.push(instance);
    this.built.push(instance);

    const captive = capturesNeeds(registration, from.captive);
    const run = (step) => {
      const asked = step.needs;
      const { owner } = instance;
      const site = (waits, hidden, unclear) => ({
        container,
        holder: instance,
        owner,
        captive,
        waits,
        hidden,
        unclear,
      });
      const declared = site(from.waits, from.hidden, !owner && from.unclear);
      const asks = step.style === 'asks';
      const hidden = site(
        asks && step.timing !== undefined,
        true,
        declared.unclear || (!owner && asks && !!container.parent),
      );
      const dependencies = asksFromSchema(step) ? asked.slice(0, declaredCount(step)) : asked;
      const needs = dependencies.map((need, i) => this.need(need, i < declaredCount(step) ? declared : hidden));
      if (this.askFromSchema(container, asked.slice(dependencies.length)) === FAILED) instance.failed = true;
      const fails = this.outage && (step.fails === 'provider' || (step.fails === 'init' && step.init));
      if (isAsync(step)) instance.unsettledIn = this;
      if (fails) this.fail(OUTAGE, declared);
      if (fails || needs.includes(FAILED)) instance.failed = true;
      return needs;
    };

    instance.needs = run(spec);
    instance.service = spec.returnsNeed ? instance.needs[0] : instance;
    for (const decorator of container.decoratorsOf(registration)) {
      instance.service = { type: 'wrapper', spec: decorator, inner: instance.service, needs: run(decorator) };
    }
    if (instance.failed) discard(instance);
    else if (spec.kind !== 'transient') container.cache.set(registration, instance);
    return instance;
  }
}
