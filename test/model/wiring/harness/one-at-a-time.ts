import { attempt, codeOf, ensure, explain, failuresIn, SimulatedFailure } from '../../support/calls';
import { problems } from '../reference/problems';
import { Resolution } from '../reference/resolution';
import { hidesNeeds, isKnownAsync } from '../scenario';
import { Harness } from './harness';
import { Pairing } from './pairing';

const WIRING_ERRORS = ['MISSING_KEY', 'CIRCULAR_DEPENDENCY', 'CAPTIVE_DEPENDENCY'];

const ABORTED = AbortSignal.abort();

/** Settles each call before the next, so that the reference can say exactly what is built, shared and disposed. */
export class OneAtATime extends Harness {
  pairing = new Pairing((expected, real) => {
    ensure(real.at === expected.at, () => `${real.spec.key} dates from step ${real.at}, not ${expected.at}`);
    real.dueDisposals = expected.dueDisposals;
  });

  async settled(name, promise) {
    const call = this.track(name, promise);
    await this.drain();
    return call;
  }

  /** Starts a call's share of the recorder, and the reference's answer to it. */
  resolution(sync) {
    const { recorder } = this;
    recorder.now++;
    return new Resolution({ outage: recorder.outage, sync });
  }

  async resolve(container, step) {
    for (let i = 0; i < step.times; i++) {
      const resolution = this.resolution(true);
      const call = attempt(() => this.request(container, step));
      await this.afterSyncCall(call);
      this.compare(container, resolution, resolution.ask(container, step.needs), call);
    }
  }

  async resolveAsync(container, step) {
    for (let i = 0; i < step.times; i++) {
      const resolution = this.resolution(false);
      const call = await this.settled('resolveAsync', this.request(container, step));
      this.compare(container, resolution, resolution.ask(container, step.needs), call);
    }
  }

  async callKept(container, { which }) {
    const kept = this.pickKept(which);
    if (!kept) return;
    this.count('late reads');
    const resolution = this.resolution(true);
    const call = this.callAndRecord(kept);
    await this.afterSyncCall(call);
    this.compare(kept.expected.site.container, resolution, resolution.call(kept.expected), call);
  }

  async afterSyncCall(call) {
    if (!call.failed) return;
    const { runs, now } = this.recorder;
    const started = runs.find(({ spec, at }) => at === now && isKnownAsync(spec));
    const askedFor = runs.some(({ spec, at }) => at === now && spec.style === 'asks' && spec.timing);
    ensure(!started || askedFor, () => `a synchronous call started the async ${started.spec.key}`);
    await this.drain();
  }

  compare(container, resolution, expected, call) {
    this.dateAndAssign(resolution);
    if (call.failed) {
      const code = this.checkFailure(resolution, call);
      if (WIRING_ERRORS.includes(code) && resolution.visible.has(code)) {
        const reported = container.real.validate().some((problem) => problem.severity === 'error');
        ensure(reported, () => `validate() is empty, but the call gave ${explain(call)}`);
      }
      this.keepOnlyWhatWasBuilt(resolution);
      return;
    }
    this.checkSuccess(resolution);
    this.pairing.match(expected, call.value);
  }

  checkFailure({ errors, risks }, call) {
    const code = codeOf(call.error);
    const allowed = [...errors, ...risks];
    ensure(allowed.includes(code), () => `expected ${allowed.join(' or ') || 'success'}, got ${explain(call)}`);
    this.count(code);
    return code;
  }

  checkSuccess({ errors, built }) {
    ensure(errors.size === 0, () => `expected ${[...errors].join(' or ')}, got success`);
    const { runs, now } = this.recorder;
    const ran = runs.filter(({ spec, at }) => at === now && spec.kind !== 'decorator');
    const names = (list) => `[${list.map(({ spec }) => spec.key).sort()}]`;
    ensure(names(ran) === names(built), () => `expected builds of ${names(built)}, got ${names(ran)}`);
    this.count('successes');
  }

  /** Dates the reference's builds, and says of each real transient whether it is to be disposed, where that is clear. */
  dateAndAssign({ built }) {
    const { instances, now } = this.recorder;
    for (const instance of built) instance.at = now;
    const made = instances.filter(({ at }) => at === now);
    // An async build that a synchronous read set going reaches no caller, so the container may take it on.
    const runsOn = built.some(({ unsettledIn }) => unsettledIn);
    for (const real of made) {
      const candidates = built.filter(({ spec }) => spec === real.spec);
      ensure(candidates.length > 0, () => `${real.spec.key} was built, though nothing needed it`);
      if (real.failedLate || candidates.every(({ dueDisposals }) => dueDisposals === 1)) real.dueDisposals = 1;
      else if (!real.decorated && !runsOn && candidates.every(({ dueDisposals }) => dueDisposals === 0))
        real.dueDisposals = 0;
    }
    return made;
  }

  /** How far a failing call gets is not promised, so the reference forgets what the real one never reached. */
  keepOnlyWhatWasBuilt({ built }) {
    for (const instance of built) {
      const { container, registration, spec } = instance;
      if (container.cache.get(registration) !== instance) continue;
      const ran = this.recorder.runs.some((run) => run.spec === spec && run.at === instance.at);
      if (!ran || !this.isBuilt(container, spec.key)) container.drop(instance);
    }
  }

  async start({ root }) {
    const resolution = this.resolution(false);
    const call = await this.settled('start', root.real.start());
    if (problems(root).size > 0 || (call.error?.code === 'INVALID_GRAPH' && problems(root, true).size > 0)) {
      this.expectCode('INVALID_GRAPH', call);
      this.dateAndAssign(resolution);
      return;
    }

    const singletons = root.keys().filter((key) => root.lookup(key).spec?.kind === 'singleton');
    const reachable = (key) => this.recorder.keys.reachableFrom([{ key }]);
    // Opaque providers go last, and so see the rest settled. One that asks its container has no such promise.
    if (!singletons.some((key) => reachable(key).some(({ style }) => style === 'asks'))) {
      const known = singletons.filter((key) => !reachable(key).some(hidesNeeds));
      for (const key of known) resolution.ask(root, [{ key }]);
      resolution.settle();
    }
    const expected = singletons.map((key) => resolution.ask(root, [{ key }])[0]);
    const made = this.dateAndAssign(resolution);

    if (call.failed) {
      this.expectCode('START_FAILED', call);
      this.checkFailure(resolution, { failed: true, error: call.error.cause });
      const undone = resolution.built.filter(({ spec, failed }) => spec.kind === 'singleton' && !failed);
      root.changeAll(new Map(undone.map(({ spec, registration }) => [spec.key, registration])), () => {});
      for (const instance of resolution.built) root.drop(instance);
      const open = made.find((real) => real.spec.disposer && !real.closed);
      // What a running `withScope` may be using has to wait for it.
      ensure(!open || root.subtree().some((scope) => scope.end), () => `a failed start left ${open.spec.key} open`);
      return;
    }
    ensure(call.value === root.real, () => 'start() did not give the container');
    this.checkSuccess(resolution);
    this.pairing.match(expected, root.real.resolve(singletons));
  }

  import(container, { specs, from }) {
    const roots = this.containers.filter((other) => !other.parent && !other.disposed && other !== container);
    const source = from === undefined ? this.newRoot(specs) : roots[from % roots.length];
    if (!source || (container.parent && from !== undefined)) return;
    // Which decorators a registration has after arriving twice with different ones is not promised.
    if (source.decorators.size > 0 && container.decorators.size > 0) {
      const decorated = (side) => [...side.decorators.values()].some((stack) => stack.length > 0);
      if (decorated(source) || decorated(container)) return;
    } else if ([...source.decorators.values()].some((stack) => stack.length > 0)) return;
    for (const { value } of from === undefined ? source.registrations.values() : []) if (value) value.dueDisposals = 0;
    this.importInto(container, source);
  }

  async release(container, { key }) {
    const before = this.recorder.disposerErrors.length;
    const call = await this.settled('release', key ? container.real.release(key) : container.real.release());
    const code = container.release(key);
    if (code) this.expectCode(code, call);
    else this.checkDisposerErrors(call, before);
  }

  /** A call reports every disposer that failed during it, and may add those that failed after a failed build. */
  checkDisposerErrors(call, before, otherwise?) {
    const { disposerErrors } = this.recorder;
    if (call.error?.code === 'DISPOSE_FAILED') {
      for (const error of failuresIn(call.error)) {
        ensure(disposerErrors.includes(error) && !error.reported, () => `${error.what ?? error} was wrongly reported`);
        error.reported = true;
      }
      this.count('DISPOSE_FAILED');
    } else ensure(call.error === otherwise, () => `unexpected ${explain(call)}`);
    for (const error of disposerErrors.slice(before)) ensure(error.reported, () => `${error.what} failed unreported`);
  }

  async dispose(container, { abort, failed }) {
    const { recorder } = this;
    const cuts = abort && !container.end;
    // Without a signal, disposal would wait for these for ever.
    for (const scope of cuts ? [] : container.subtree().slice(1).reverse())
      if (scope.end) await this.dispose(scope, {});
    const running = container.subtree().filter((scope) => scope.end && scope !== container);
    const open = [...this.pairing.realOf].filter(([expected]) => expected.state === 'live');

    const before = recorder.disposerErrors.length;
    if (container.end) {
      container.end(failed);
      await this.idle();
      ensure(container.call.done, () => 'withScope hangs');
      this.checkDisposerErrors(container.call, before, container.error);
    } else {
      const options = {
        error: failed ? new SimulatedFailure('dispose') : undefined,
        signal: cuts ? ABORTED : undefined,
      };
      const call = this.track('dispose', container.real.dispose(options));
      await this.idle();
      ensure(call.done, () => 'dispose hangs');
      this.checkDisposerErrors(call, before);
    }
    container.dispose();

    const isBetween = (scope, instance) => scope.parent && instance.container.chain.includes(scope);
    for (const [expected, { outcome, spec }] of open) {
      if (!outcome || expected.state !== 'disposed') continue;
      const cutOff = expected.container.chain.some((scope) => running.includes(scope));
      // A plain scope around one that is cut off may count either way.
      if (!cutOff && running.some((scope) => scope.chain.some((above) => isBetween(above, expected)))) continue;
      ensure(outcome.failed === Boolean(failed || cutOff), () => `${spec.key} was told failed: ${outcome.failed}`);
    }
    for (const scope of running) {
      scope.end(false);
      await this.idle();
      this.expectCode('DISPOSED', scope.call);
      this.count('scopes cut off');
    }
  }

  abort(container) {
    return this.dispose(container, { abort: true });
  }

  useDisposed(container, { at }) {
    const disposed = this.containers.filter((other) => other.disposed);
    const { real } = disposed[at % disposed.length] ?? {};
    if (!real) return;
    for (const use of [() => real.resolve('a'), () => real.resolve('f'), () => real.createScope()]) {
      this.expectCode('DISPOSED', attempt(use));
    }
    const kept = this.pairing.kept.findLast(({ expected }) => expected.site.container.disposed);
    if (kept?.expected.type === 'lazy') this.expectCode('DISPOSED', attempt(kept.call));
  }

  /** The real `withScope` calls that are still open are not hanging. */
  async drain() {
    await this.idle();
    for (const call of this.calls) {
      ensure(
        call.done || this.containers.some((scope) => scope.call === call && scope.end),
        () => `${call.name} hangs`,
      );
    }
    this.calls = this.calls.filter((call) => !call.done);
  }

  afterStep() {
    for (const [{ state, type }, real] of this.pairing.realOf) {
      if (type !== 'instance' || !real.spec.disposer) continue;
      if (state === 'live') ensure(real.disposals === 0, () => `${real.spec.key} was disposed while in use`);
      if (state === 'disposed') ensure(real.closed, () => `${real.spec.key} should have been disposed by now`);
    }
    for (const { spec, home, disposals } of this.recorder.instances) {
      if (spec.kind === 'value' && disposals > 0) ensure(home.disposed, () => `the value ${spec.key} was closed early`);
    }
  }

  async finish() {
    for (const root of this.containers) if (!root.parent && !root.disposed) await this.dispose(root, {});
    this.afterStep();
  }
}
