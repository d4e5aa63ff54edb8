import { Container, literal } from 'mortise-di';
import { ensure, explain, follow, runUntilIdle, SimulatedFailure } from '../support/calls';
import { SERVICES } from './generate';
import { Pool } from './pool';
import { Holds } from './reference';

const METHODS = { 'Symbol.dispose': Symbol.dispose, 'Symbol.asyncDispose': Symbol.asyncDispose };
const MAX_CONTAINERS = 8;

/**
 * Passes a few objects through two roots and their scopes, one call at a time, and counts each object's disposals.
 * Then concurrent requests draw the same objects from a pool, which empties if a finished hold has left any trace.
 */
export class Ownership {
  containers = [];
  holds = new Holds();
  serial = 0;

  constructor(coverage, scheduler) {
    this.coverage = coverage;
    this.scheduler = scheduler;
    this.pause = () => scheduler.schedule(Promise.resolve());
  }

  async run({ objects, asyncProviders, steps, requests }) {
    this.asyncProviders = asyncProviders;
    this.objects = objects.map((spec) => this.newObject(spec));
    this.roots = [this.newRoot(), this.newRoot()];
    this.containers.push(...this.roots);
    for (const step of steps) {
      this.doing = step.do;
      await this[step.do](this.containers.at(-1 - (step.at % this.containers.length)), step, this.objects[step.object]);
      this.checkDisposals();
    }

    this.doing = 'the disposal before the requests';
    const [other, app] = this.roots;
    await this.close(other);
    // The app itself stays, so that whatever it remembers wrongly can show.
    for (const scope of this.containers.filter(({ chain }) => chain.length === 2)) await this.close(scope);
    while (this.holds.holds.some(({ as }) => as)) this.takeBack();
    await this.settle(app.real.release());
    this.expectDisposals(() => true);
    this.checkDisposals();

    this.doing = 'the requests';
    await this.serveFromPool(app, requests);
  }

  newObject({ method, returnsEarly }) {
    const object = { disposals: 0, dueDisposals: 0 };
    const giveBack = () => this.pool?.giveBack(object);
    object[METHODS[method] ?? method] = () => {
      object.disposals++;
      if (method === 'Symbol.dispose') return giveBack();
      if (!returnsEarly) return this.pause().then(giveBack);
      giveBack();
      return this.pause();
    };
    return object;
  }

  newRoot() {
    const provider = () => {
      this.coverage.countProviderCall();
      return this.asyncProviders ? Promise.resolve(this.nextObject) : this.nextObject;
    };
    const real = new Container().declareScoped('brought').registerValue('fake', undefined);
    for (const [key, options] of Object.entries(SERVICES)) real.register({ key, provider, ...options });
    real.registerTransient('callers', () => this.nextObject);
    real.registerSingleton('hub', ({ container }) => ({ take: () => container.resolve('callers') }));
    real.registerTransient('asksHub', () => ({ object: this.askedHub.take() }));
    const root = { real };
    return Object.assign(root, { chain: [root] });
  }

  async settle(promise) {
    const call = follow({}, promise, () => {});
    await runUntilIdle(this.scheduler);
    ensure(call.done && !call.failed, () => (call.done ? explain(call) : 'the call hangs'));
    return call.value;
  }

  expectDisposals(matches) {
    for (const object of this.holds.end(matches)) object.dueDisposals++;
  }

  checkDisposals() {
    for (const [i, { disposals, dueDisposals }] of this.objects.entries()) {
      ensure(disposals === dueDisposals, () => `object ${i} was disposed ${disposals} times, not ${dueDisposals}`);
    }
  }

  async resolve(asked, { key }, object) {
    const { lifetime, dispose } = SERVICES[key];
    const isSingleton = lifetime === 'singleton';
    const container = isSingleton ? asked.chain.at(-1) : asked;
    const cached = lifetime === 'transient' ? undefined : this.holds.find(container, key);
    const role = dispose === false ? 'lent' : this.holds.roleOfNew(object, container, isSingleton);
    const isCallers = !isSingleton && container.chain.length === 1;
    if (isCallers ? key !== 'transient' : !role) return;

    this.nextObject = object;
    const got = this.asyncProviders ? await this.settle(asked.real.resolveAsync(key)) : asked.real.resolve(key);
    ensure(got === (cached?.object ?? object), () => `${key} gave another object`);
    if (cached || isCallers) return;
    if (role === 'borrower') this.coverage.count('objects already held');
    else if (role === 'owner' && this.holds.of(object).length > 0) this.coverage.count('objects in sibling scopes');
    else if (role === 'owner' && object.wasLent) this.coverage.count('objects that were once lent');
    if (role === 'lent') object.wasLent = true;
    this.holds.add({ object, container, key, role, isSingleton });
  }

  /** A transient that a built singleton asks its container for is the caller's, whichever provider is running. */
  resolveViaHub(container, { root }, object) {
    this.nextObject = object;
    this.askedHub = this.roots[root].real.resolve('hub');
    container.real.resolve('asksHub');
  }

  createScope(parent, step, object) {
    if (this.containers.length >= MAX_CONTAINERS) return;
    const scope = { real: parent.real.createScope(object && { brought: object }) };
    scope.chain = [scope, ...parent.chain];
    this.containers.push(scope);
    if (object) this.holds.add({ object, container: scope, role: 'lent' });
  }

  lend(container, { as }, object) {
    const key = as === 'override' ? 'fake' : `${as}${++this.serial}`;
    if (as === 'override') {
      this.holds.end((hold) => hold.container === container && hold.key === key);
      container.real.override(key, object);
    } else if (as === 'value') container.real.registerValue(key, object);
    else container.real.registerTransient(key, (lent) => [lent], [literal(object)]);
    container.real.resolve(key);
    object.wasLent = true;
    this.holds.add({ object, container, key, role: 'lent', as });
  }

  takeBack() {
    const oldest = this.holds.holds.find(({ as }) => as);
    oldest?.container.real[oldest.as === 'override' ? 'restore' : 'remove'](oldest.key);
    this.holds.end((hold) => hold === oldest);
  }

  async release(asked, { key }) {
    const container = SERVICES[key].lifetime === 'singleton' ? asked.chain.at(-1) : asked;
    await this.settle(container.real.release(key));
    const isReleased = (hold) => hold.key === key && hold.container.chain.includes(container);
    // An object with `dispose: false` in a scope beneath may be left alone until that scope ends.
    for (const hold of this.holds.holds)
      if (hold.role === 'lent' && isReleased(hold) && hold.container !== container)
        Object.assign(hold, { role: 'unclear', key: undefined });
    this.expectDisposals(isReleased);
  }

  async dispose(container) {
    if (container.chain.length > 1) await this.close(container);
  }

  async close(container) {
    await this.settle(container.real.dispose());
    this.containers = this.containers.filter(({ chain }) => !chain.includes(container));
    this.expectDisposals((hold) => hold.container.chain.includes(container));
  }

  async serveFromPool({ real: app }, requests) {
    const pool = (this.pool = new Pool(this.objects));
    const provider = () => {
      this.coverage.countProviderCall();
      return pool.acquire();
    };
    for (const lifetime of ['scoped', 'transient']) app.register({ key: `${lifetime}Connection`, lifetime, provider });

    const use = async (scope, { lifetime, sync, twice, fails }) => {
      const key = `${lifetime}Connection`;
      // Only `resolve` runs plans, and it can't wait for an object to come back.
      const take = () => (sync && pool.idle.length > 0 ? scope.resolve(key) : scope.resolveAsync(key));
      await take();
      if (twice && lifetime === 'scoped') await scope.release(key).then(take);
      await this.pause();
      if (fails) throw new SimulatedFailure('request');
    };
    const serve = (request) =>
      app.withScope((scope) =>
        request.nested ? scope.withScope((inner) => use(inner, request)) : use(scope, request),
      );
    const results = await this.settle(Promise.allSettled(requests.map((each) => this.pause().then(() => serve(each)))));
    for (const { reason } of results) ensure(!reason || reason instanceof SimulatedFailure, () => `got ${reason}`);
    pool.checkFull();
    await this.settle(app.dispose());
    pool.checkFull();
    if (pool.handovers > 0) this.coverage.count('objects handed straight on');
  }
}
