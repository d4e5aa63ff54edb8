import { attempt, codeOf, ensure, explain, failuresIn, SimulatedFailure } from '../../support/calls';
import { problems } from '../reference/problems';
import { Resolution } from '../reference/resolution';
import { singletonsToStart } from '../reference/start';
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
    this.dateAndAssign(resolution, call);
    if (call.failed) {
      const code = this.checkFailure(resolution, call);
      if (WIRING_ERRORS.includes(code) && resolution.visible.has(code)) {
        const reported = container.real.validate().some(({ severity }) => severity === 'error');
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

  checkSuccess({ errors, built, sharesScopeSingleton }) {
    ensure(errors.size === 0, () => `expected ${[...errors].join(' or ')}, got success`);
    const { runs, now } = this.recorder;
    const ran = runs.filter(({ spec, at }) => at === now && spec.kind !== 'decorator');
    const names = (list) => `[${list.map(({ spec }) => spec.key).sort()}]`;
    ensure(names(ran) === names(built), () => `expected builds of ${names(built)}, got ${names(ran)}`);
    this.count('successes');
    if (sharesScopeSingleton) this.count("scopes' singletons in nested scopes");
    if (built.some(({ registration }) => registration.isImported)) this.count('builds of imported services');
    for (const { spec } of built) if (spec.asksFrom && !spec.timing) this.count(`calls from the ${spec.asksFrom}`);
  }

  /** Dates the reference's builds, and says of each real transient whether it is to be disposed, where that is clear. */
  dateAndAssign({ built }, call) {
    const { instances, now } = this.recorder;
    for (const instance of built) instance.at = now;
    const made = instances.filter(({ at }) => at === now);
    // An async build that a synchronous read set going reaches no caller, so the container may take it on.
    const runsOn = built.some(({ unsettledIn }) => unsettledIn);
    for (const real of made) {
      const candidates = built.filter(({ spec }) => spec === real.spec);
      ensure(candidates.length > 0, () => `${real.spec.key} was built, though nothing needed it`);
      if (real.failedLate || candidates.every(({ dueDisposals }) => dueDisposals === 1)) real.dueDisposals = 1;
      else if (!call.failed && !real.decorated && !runsOn && candidates.every(({ dueDisposals }) => dueDisposals === 0))
        real.dueDisposals = 0;
      if (candidates.every(({ discarded }) => discarded)) this.checkDiscarded(real);
    }
    return made;
  }

  checkDiscarded({ spec, closed, outcome }) {
    if (!spec.disposer) return;
    this.count('transients of failed builds');
    ensure(closed, () => `the transient ${spec.key} of a failed build is still open`);
    ensure(outcome?.failed !== false, () => `the transient ${spec.key} of a failed build was told success`);
  }

  /** How far a failing call gets is not promised, so the reference forgets what the real one never reached. */
  keepOnlyWhatWasBuilt({ built }) {
    for (const instance of built) {
      const { container, registration, spec } = instance;
      if (container.cache.get(registration) !== instance) continue;
      const ran = this.recorder.runs.some((run) => run.spec === spec && run.at === instance.at);
      if (!ran || !this.isBuilt(container, registration.key)) container.drop(instance);
    }
  }

  async start(container) {
    const resolution = this.resolution(false);
    const call = await this.settled('start', container.real.start());
    const invalid = call.error?.code === 'INVALID_GRAPH' && problems(container, true).size > 0;
    if (invalid || problems(container).size > 0) {
      this.expectCode('INVALID_GRAPH', call);
      this.dateAndAssign(resolution, call);
      return;
    }

    if (container.parent) this.count('starts of a scope');
    const singletons = singletonsToStart(container);
    const reachable = ({ spec }) => this.recorder.keys.reachableFrom([spec]);
    const build = ({ home, key }) => resolution.ask(home, [{ key }])[0];
    // Opaque providers go last, and so see the rest settled. One that asks its container has no such promise.
    if (!singletons.some((each) => reachable(each).some(({ style }) => style === 'asks'))) {
      singletons.filter((each) => !reachable(each).some(hidesNeeds)).forEach(build);
      resolution.settle();
    }
    const expected = singletons.map(build);
    const made = this.dateAndAssign(resolution, call);

    if (call.failed) {
      this.expectCode('START_FAILED', call);
      this.checkFailure(resolution, { failed: true, error: call.error.cause });
      return this.rollBack(container, resolution, made);
    }
    ensure(call.value === container.real, () => 'start() did not give the container');
    this.checkSuccess(resolution);
    for (const [i, { home, key }] of singletons.entries()) this.pairing.match(expected[i], home.real.resolve(key));
  }

  /** A failed start drops the singletons that it built for its own container. Those of its ancestors stay. */
  rollBack(container, resolution, made) {
    const isUndone = ({ spec, registration }) => spec.kind === 'singleton' && registration.home === container;
    const undone = resolution.built.filter(isUndone);
    const changed = undone.filter(({ failed }) => !failed).map(({ registration }) => [registration.key, registration]);
    this.keepOnlyWhatWasBuilt(resolution);
    container.changeAll(new Map(changed), () => {});
    for (const instance of undone) container.drop(instance);
    const mustClose = (real) =>
      container.parent ? undone.some(({ spec }) => spec === real.spec) : real.dueDisposals === 1;
    const open = made.find((real) => real.spec.disposer && !real.closed && mustClose(real));
    // What a running `withScope` may be using has to wait for it.
    const mayWait = container.subtree().some((scope) => scope.end && scope !== container);
    ensure(!open || mayWait, () => `a failed start left ${open.spec.key} open`);
  }

  import(container, step) {
    const roots = this.containers.filter((other) => !other.parent && !other.disposed && other !== container);
    const source = step.from === undefined ? this.newModule(step) : roots[step.from % roots.length];
    if (source && !(container.parent && step.from !== undefined)) this.importInto(container, source);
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
    for (const error of disposerErrors.slice(before))
      ensure(error.reported || error.mayBeLost, () => `${error.what} failed unreported`);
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
      recorder.cutsStopHooks = cuts;
      const call = this.track('dispose', container.real.dispose(options));
      await this.idle();
      recorder.cutsStopHooks = false;
      ensure(call.done, () => 'dispose hangs');
      this.checkDisposerErrors(call, before);
    }
    container.dispose();

    for (const [expected, { outcome, spec, followsFailedDisposer }] of open) {
      if (!outcome || expected.state !== 'disposed') continue;
      // After an abort, every child scope that is still open counts as failed.
      const mustFail = Boolean(failed || (cuts && expected.container !== container));
      // The lifecycle model checks which disposers a failed one affects.
      if (!mustFail && followsFailedDisposer) continue;
      ensure(outcome.failed === mustFail, () => `${spec.key} was told failed: ${outcome.failed}`);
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
