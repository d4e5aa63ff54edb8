import { attempt, codeOf, ensure, explain, OUTAGE, SimulatedFailure, turn } from '../../support/calls';
import { Resolution } from '../reference/resolution';
import { asksFromSchema, declaredCount, hidesNeeds, isAsync, KEYS, TAGS } from '../scenario';
import { Harness } from './harness';
import { Pairing } from './pairing';
import { instancesIn } from './recorder';

const CONTAINER_ERRORS = [
  'MISSING_KEY',
  'MISSING_SCOPE_VALUE',
  'SCOPE_REQUIRED',
  'CAPTIVE_DEPENDENCY',
  'CIRCULAR_DEPENDENCY',
  'NOT_READY',
  'DISPOSED',
];

/** A failed build is in flight until its service is disposed. */
const mayTakeTime = (spec) => isAsync(spec) || spec.closesSlowly;

/**
 * Starts each step without waiting for the last, so that builds, changes and disposal race.
 *
 * Who wins a race is not promised, so the reference forgets all its instances at every change. A call that no change
 * overlaps must still give what a fresh build from the current wiring gives, with the same identities as the other
 * calls since that change. That holds only while nothing is plainly registered after use, so that is left out here.
 */
export class Overlapping extends Harness {
  /** Moves on with every change. */
  revision = 0;
  changes = [];
  starting = 0;
  failedStarts = 0;
  signals = [];

  pairing = new Pairing((expected, real) => {
    real.dueDisposals = expected.dueDisposals;
    const { container, registration, spec } = expected;
    real.reference = container;
    const outdates = (change) =>
      change.at > real.at && change.registrations.includes(registration) && container.chain.includes(change.container);
    ensure(!this.changes.some(outdates), () => `${spec.key} of step ${real.at} is stale`);
  });

  constructor(coverage, scheduler) {
    super(coverage, scheduler);
    // An instance outlives a change to what its schema asked for, which a reference that forgets can't follow.
    this.recorder.schemasCatchErrors = true;
  }

  newRevision() {
    this.revision++;
    this.pairing.forget();
    for (const container of this.containers) {
      container.cache.clear();
      container.decoratedAliases.clear();
      container.instances = [];
    }
  }

  noteChange(container, key, registrations) {
    this.changes.push({ container, key, registrations, at: this.recorder.now });
  }

  /** While it is being disposed a container may refuse a change, and then the reference makes none. */
  change(container, key, real, reference) {
    const call = attempt(real);
    if (call.error?.code === 'DISPOSED' && this.mayRefuse(container)) return false;
    const seen = key && container.lookup(key);
    this.newRevision();
    this.expectCode(reference(), call);
    if (!call.failed && (key || this.doing === 'restore')) this.noteChange(container, key, [seen]);
    return !call.failed;
  }

  /** A running `withScope` call keeps working while its parent waits for it, until a signal cuts it off. */
  mayRefuse(container) {
    if (container.end && container.parent.closing && !container.parent.parent && !this.recorder.cutOff) return false;
    return container.chain.some((above) => above.closing);
  }

  add(container, spec, replace) {
    // A change that gave a key a tag would work like a plain registration.
    const tag = ['b', 'c', 'e'].includes(spec.key) ? TAGS[spec.key === 'e' ? 1 : 0] : undefined;
    super.add(container, spec.kind === 'scopeValue' ? spec : { ...spec, tag }, replace);
  }

  register(container, step) {
    this.replace(container, step);
  }

  /** Removing a key that a scope shadows moves it among that scope's tagged keys, as a plain registration would. */
  remove(container, step) {
    const isShadowed = container.subtree().some((scope) => scope !== container && scope.registrations.has(step.key));
    if (!isShadowed) super.remove(container, step);
  }

  import({ root }) {
    if (root.closing || this.containers.length > 5) return;
    const importer = this.newRoot([]);
    if (this.importInto(importer, root)) this.containers.push(importer);
  }

  open(parent, step, create) {
    if (!parent.chain.some((above) => above.closing)) super.open(parent, step, create);
  }

  fork(container) {
    if (!container.root.closing) super.fork(container);
  }

  intercept(container) {
    if (!this.mayRefuse(container) && !container.root.closing) super.intercept(container);
  }

  validate(container) {
    if (!this.mayRefuse(container)) super.validate(container);
  }

  /** Returns the check for a call that begins now. */
  expectation(container, needs, { sync, late }, ask) {
    const { revision, recorder } = this;
    const noStartPending = this.starting === 0;
    const resolution = new Resolution({ outage: false, sync: false, skipsSchemas: true });
    const expected = ask(resolution);

    return (call) => {
      recorder.log?.(`${explain(call)} ${call.error?.path ?? ''}`);
      const undisturbed = noStartPending && revision === this.revision;
      this.count(undisturbed ? 'calls compared' : 'calls overlapped by a change');
      if (!call.failed) {
        if (container.parent && !late) for (const instance of instancesIn(call.value)) instance.dueDisposals ??= 1;
        if (!undisturbed) return;
        ensure(resolution.errors.size === 0, () => `expected ${[...resolution.errors].join(' or ')}, got success`);
        this.pairing.match(expected, call.value);
        if (!container.chain.some((above) => above.closing)) this.checkOpen(call.value);
        return this.count('successes');
      }
      const code = codeOf(call.error);
      const reachable = recorder.keys.reachableFrom(needs);
      const allowed = {
        [OUTAGE]: () => reachable.some((spec) => spec.fails),
        DISPOSED: () => this.mayRefuse(container),
        NOT_READY: () => reachable.some(mayTakeTime) && (sync || reachable.some(hidesNeeds)),
        CIRCULAR_DEPENDENCY: () =>
          undisturbed
            ? resolution.errors.has(code) || this.isJoinedSchemaCycle(call.error, reachable)
            : recorder.keys.hasCycle(),
      }[code];
      // A cycle entered elsewhere, by a build that this call has joined, may meet another of its faults first.
      const possible =
        undisturbed && !resolution.errors.has('CIRCULAR_DEPENDENCY')
          ? [...resolution.errors, ...resolution.risks]
          : CONTAINER_ERRORS;
      ensure(allowed ? allowed() : possible.includes(code), () => `unexpected ${explain(call)}`);
      this.count(code);
    };
  }

  /**
   * The reference skips what schemas ask for, since they catch their errors. But an async build that a schema began
   * runs on, and if it leads back to that schema's service, a call that joins the build gets the cycle.
   */
  isJoinedSchemaCycle({ key, path }, reachable) {
    const cycle = path.slice(path.indexOf(key));
    const onCycle = reachable.filter((spec) => cycle.includes(spec.key));
    const closesCycle = (spec) =>
      asksFromSchema(spec) && this.recorder.keys.reachableFrom(spec.needs.slice(declaredCount(spec))).includes(spec);
    return onCycle.some(mayTakeTime) && onCycle.some(closesCycle);
  }

  checkOpen(value) {
    for (const instance of instancesIn(value)) {
      ensure(
        instance.disposals === 0 || instance.copied,
        () => `${instance.spec.key} was handed out after its disposal`,
      );
      this.checkOpen([instance.needs, instance.decoratorNeeds]);
    }
  }

  resolve(container, step) {
    for (let i = 0; i < step.times; i++) {
      const check = this.expectation(container, step.needs, { sync: true }, (it) => it.ask(container, step.needs));
      check(attempt(() => this.request(container, step)));
    }
  }

  resolveAsync(container, step) {
    for (let i = 0; i < step.times; i++) {
      const check = this.expectation(container, step.needs, {}, (it) => it.ask(container, step.needs));
      this.track('resolveAsync', this.request(container, step), check);
    }
  }

  callKept(container, { which }) {
    const kept = this.pickKept(which);
    if (!kept) return;
    const { site, needs } = kept.expected;
    this.expectation(site.container, needs, { sync: true, late: true }, (it) => it.call(kept.expected))(
      this.callAndRecord(kept),
    );
  }

  /** A start that fails drops what it built, at a moment of its own choosing. */
  start(container) {
    if (this.mayRefuse(container)) return;
    this.starting++;
    this.newRevision();
    this.track('start', container.real.start(), (call) => {
      this.starting--;
      this.newRevision();
      if (!call.failed) return;
      this.failedStarts++;
      const allowed = [
        'INVALID_GRAPH',
        'START_FAILED',
        ...(container.chain.some((above) => above.closing) ? ['DISPOSED'] : []),
      ];
      ensure(allowed.includes(codeOf(call.error)), () => `start() gave ${explain(call)}`);
    });
  }

  release(container, { key }) {
    container.hasReleased = true;
    const missing = key && !container.registration(key);
    if (!missing && !this.mayRefuse(container)) {
      this.noteChange(
        container,
        key,
        (key ? [key] : container.keys()).map((each) => container.lookup(each)),
      );
    } else if (!missing) this.noteChange(container, key, []);
    this.newRevision();
    this.track('release', key ? container.real.release(key) : container.real.release(), (call) => {
      if (call.error?.code === 'DISPOSED' && this.mayRefuse(container)) return;
      if (missing) this.expectCode('MISSING_KEY', call);
      else if (call.failed) this.expectCode('DISPOSE_FAILED', call);
    });
  }

  dispose(container, { abort, failed }) {
    container.closing = true;
    if (container.end) return container.end(failed);
    const controller = abort ? new AbortController() : undefined;
    if (controller) this.signals.push(controller);
    const options = { error: failed ? new SimulatedFailure('dispose') : undefined, signal: controller?.signal };
    this.track('dispose', container.real.dispose(options), (call) => {
      if (call.failed) this.expectCode('DISPOSE_FAILED', call);
      for (const scope of container.subtree()) scope.disposed = true;
      if (!this.recorder.cutOff) this.checkAllDisposed(container);
    });
  }

  checkAllDisposed(container) {
    for (const [expected, real] of this.pairing.realOf) {
      if (!expected.owner || !real.spec.disposer || !expected.container.chain.includes(container)) continue;
      ensure(real.closed, () => `dispose() ended before the disposal of ${real.spec.key}`);
    }
  }

  abort(container, step) {
    if (this.signals.length === 0) this.dispose(container, { ...step, abort: true });
    this.recorder.cutOff ||= this.signals.length > 0;
    this.signals.pop()?.abort();
  }

  useDisposed(container, step) {
    this.dispose(this.containers.find((other) => other.closing) ?? container, step);
  }

  /** Goes straight on, or lets a few microtasks run, or ends some of the scheduler's pauses. */
  async afterStep({ pause = 0 }) {
    if (pause === 1) await Promise.resolve();
    if (pause === 2) await turn();
    for (let left = pause - 2; left > 0 && this.scheduler.count() > 0; left--) await this.scheduler.waitNext(1);
    if (pause > 3) await turn();
  }

  async finish() {
    const open = this.containers.findLast((container) => !container.chain.some((above) => above.closing));
    // Half of the time disposal arrives in mid-flight; otherwise see first what the races have left reachable.
    if (open && this.recorder.now % 2 === 0) {
      await this.idle();
      this.recorder.now++;
      for (const key of KEYS) this.resolveAsync(open, { do: 'resolveAsync', needs: [{ form: 'key', key }], times: 1 });
      await this.idle();
    }
    for (const root of this.containers) if (!root.parent) this.dispose(root, {});
    for (const scope of this.containers) if (scope.end) this.dispose(scope, {});
    await this.idle();
    this.checkWithScopeCalls();
    this.checkSingletonsBuiltOnce();
    this.expectTransientsDisposed();
  }

  checkWithScopeCalls() {
    for (const scope of this.containers) {
      if (!scope.call?.done) continue;
      const { error, failed, value } = scope.call;
      const own = failed ? error === scope.error : value === scope && !scope.error;
      const excused = error?.code === 'DISPOSE_FAILED' || (error?.code === 'DISPOSED' && this.recorder.cutOff);
      ensure(own || excused, () => `withScope gave ${explain(scope.call)}`);
    }
    for (const instance of this.recorder.instances) {
      const { reference: container, outcome, spec } = instance;
      if (!container?.call || container.hasReleased || !outcome) continue;
      const cutOff = container.call.error?.code === 'DISPOSED';
      const failed = cutOff || container.error !== undefined;
      // A failed start or disposer also fails what is disposed after it.
      if (!failed && (instance.followsFailedDisposer || this.failedStarts > 0)) continue;
      // An abort can cut a scope off after its function has ended, while it waits for a build.
      if (!failed && this.recorder.cutOff && container.call.error?.code === 'DISPOSE_FAILED') continue;
      ensure(outcome.failed === failed, () => `${spec.key} was told failed: ${outcome.failed} by withScope`);
    }
  }

  /** Each further build needs a reason: another root, a change behind it, or a failure. */
  checkSingletonsBuiltOnce() {
    const { instances, keys } = this.recorder;
    const roots = this.containers.filter((container) => !container.parent).length;
    for (const spec of keys.specs) {
      if (spec.kind !== 'singleton') continue;
      const builds = instances.filter((real) => real.spec === spec && !real.failedLate && !real.decorated).length;
      if (builds <= roots) continue;
      const reachable = keys.reachableFrom([spec]).flatMap((each) => [each.key, ...each.needs.map((need) => need.key)]);
      const reasons = this.changes.filter(({ key }) => !key || reachable.includes(key)).length + this.failedStarts;
      ensure(builds <= roots + reasons, () => `the singleton ${spec.key} was built ${builds} times`);
    }
  }

  /** Whoever asked, a transient inside a singleton or scoped service is the container's to dispose. */
  expectTransientsDisposed() {
    for (const instance of this.recorder.instances.toReversed()) {
      if (instance.dueDisposals === 1 && !instance.failedLate)
        for (const used of instancesIn(instance.needs)) used.dueDisposals ??= 1;
      if (instance.failedLate) instance.dueDisposals = 1;
    }
  }
}
