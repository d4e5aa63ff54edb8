import { Container } from 'mortise-di';
import { vi } from 'vitest';
import { attempt, codeOf, ensure, failuresIn, follow, SimulatedFailure, turn } from '../support/calls';
import { RULES } from './rules';
import { limitingInterceptor, observer, register } from './services';
import { beganDuring, Trace } from './trace';

/**
 * Starts, uses and shuts down an app on a fake clock, without waiting for one call before the next. It predicts
 * nothing: it lets every timer fire, and then checks the trace against each rule. The test installs the clock.
 */
export class Lifecycle {
  trace = new Trace();

  constructor(coverage) {
    this.coverage = coverage;
  }

  async run(scenario) {
    vi.clearAllTimers();
    vi.setSystemTime(0);
    this.doing = 'the wiring';
    this.wire(scenario);
    for (const step of scenario.steps) {
      await this.pass(step.wait);
      this.doing = step.do;
      // Shrinking may have removed the service that a step names.
      const scope = this.containers[step.on];
      if ([step.key ?? step.only ?? []].flat().every((key) => this.isVisible(key, scope))) this[step.do](scope, step);
    }
    this.doing = 'the wait for the end';
    await this.passUntil(() => vi.getTimerCount() === 0);
    this.dispose(this.containers[0], { do: 'dispose' });
    await this.passUntil(() => vi.getTimerCount() === 0);

    for (const [name, rule] of Object.entries(RULES)) {
      this.doing = name;
      rule(this.trace, (what) => this.coverage.count(what));
    }
  }

  /** The trace as text, for the message of a failed test. */
  history() {
    const { runs, calls } = this.trace;
    const result = ({ error }) =>
      error ? `failed: ${failuresIn(error).map((each) => each.what ?? `${each.code} ${each.key ?? ''}`)}` : 'ended';
    const told = ({ outcome }) => (outcome ? `, told ${outcome.failed ? 'failure' : 'success'}` : '');
    const events = [...runs, ...calls].flatMap((span) => [
      [span.began, `${span.beganAt} ms: ${span.name} began${told(span)}`],
      [span.ended, `${span.endedAt} ms: ${span.name} ${result(span)}`],
    ]);
    return events
      .sort(([a], [b]) => a - b)
      .map(([, text]) => `\n  ${text}`)
      .join('');
  }

  wire({ services, observer: kind }) {
    const { trace } = this;
    const root = this.newScope(undefined, { real: new Container().declareScoped('scope') });
    if (kind) root.real.observe(observer(kind, trace));
    trace.observer = kind;
    if (services.some(({ buildLimit }) => buildLimit !== undefined)) {
      root.real.intercept(limitingInterceptor(services, trace));
    }
    this.containers = [root, this.openScope(root), this.openScope(root)];
    trace.services = new Map();
    for (const drawn of services) {
      const scope = this.containers[drawn.home];
      const exists = (key) => trace.services.has(key);
      const service = { ...drawn, scope, needs: drawn.needs.filter(exists) };
      if (!exists(service.lazyNeed)) service.lazyNeed = undefined;
      trace.services.set(service.key, service);
      register(scope, service, this);
    }
  }

  isVisible(key, scope) {
    return scope.chain.includes(this.trace.services.get(key)?.scope);
  }

  newScope(parent, scope = {}) {
    return Object.assign(scope, { chain: [scope, ...(parent?.chain ?? [])] });
  }

  /** Each scope brings its own record as a scope value, so that a scoped service knows whose it is. */
  openScope(parent) {
    const scope = this.newScope(parent);
    return Object.assign(scope, { real: parent.real.createScope({ scope }) });
  }

  /** With no time to wait, the next step follows in the same tick. */
  async pass(ms) {
    if (ms === 0) return;
    let passed = false;
    this.trace.after(ms, () => (passed = true));
    await this.passUntil(() => passed);
  }

  async passUntil(isDone) {
    for (;;) {
      await turn();
      this.checkTimers();
      if (isDone()) return;
      vi.advanceTimersToNextTimer();
    }
  }

  /**
   * No timer outlives its call, and a call without a deadline needs none, but for a failed start's wait for scopes.
   * A service that arrives late, or that a rollback had to leave for later, has no call left. So each of its hooks may
   * have one timer for as long as it runs.
   */
  checkTimers() {
    // A scope's start also disposes the transients of a parent's build that failed, which its shutdown doesn't wait for.
    const isOfFailedStart = (run) =>
      run.instance.service.lifetime === 'transient' &&
      this.trace.callsOf('start').some((call) => call.failed && beganDuring(run, call));
    const isLateHook = (run) =>
      (run.phase === 'stop' || run.phase === 'dispose') &&
      run.ended === Infinity &&
      (this.trace.mayBeLate(run.instance, Date.now()) ||
        this.trace.mayBeRolledBack(run.instance) ||
        isOfFailedStart(run));
    const mayUseTimer = (call) =>
      call.step.do === 'start'
        ? this.trace.rollbackEndOf(call) === Infinity
        : !call.done && (call.step.timeout !== undefined || call.step.disposerTimeout !== undefined);
    const timers = vi.getTimerCount() - this.trace.ownTimers - this.trace.runs.filter(isLateHook).length;
    ensure(timers <= 0 || this.trace.calls.some(mayUseTimer), () => `${timers} timers outlive their call`);
  }

  /** Makes a call, with the `timeout` and `signal` that the step asks for. */
  call(scope, step, method) {
    const { trace } = this;
    const { timeout, abortAfter } = step;
    const call = trace.begin({ step, scope, name: `call ${trace.calls.length + 1} (${step.do})` });
    if ((timeout ?? abortAfter) !== undefined) call.deadlineAt = call.beganAt + (timeout ?? abortAfter);
    const controller = abortAfter === undefined ? undefined : new AbortController();
    if (abortAfter === 0) controller.abort();
    else if (controller) trace.after(abortAfter, () => controller.abort());
    trace.calls.push(call);
    return follow(call, method({ timeout, signal: controller?.signal }), () => trace.end(call));
  }

  start(scope, step) {
    this.call(scope, step, (deadline) => scope.real.start({ ...deadline, only: step.only }));
  }

  dispose(scope, step) {
    const { disposerTimeout, concurrent } = step;
    const error = step.failed ? new SimulatedFailure('the shutdown') : undefined;
    this.call(scope, step, (deadline) => scope.real.dispose({ ...deadline, disposerTimeout, concurrent, error }));
  }

  async ask(scope, key) {
    // A promise would unwrap a service that looks like one, unless it is in an array.
    const [{ instance }] = this.trace.services.get(key).looksAsync
      ? await scope.real.resolveAsync([key])
      : [await scope.real.resolveAsync(key)];
    if (instance.service.lifetime === 'transient') instance.scope = scope;
  }

  withScope(parent, step) {
    const scope = this.newScope(parent);
    const work = async (real) => {
      Object.assign(scope, { real, work: this.trace.begin({}) });
      try {
        await this.ask(scope, step.key);
        await this.trace.perform({ phase: 'work', name: 'a request' }, step.work);
      } catch (error) {
        scope.work.error = error;
        throw error;
      } finally {
        this.trace.end(scope.work);
      }
    };
    scope.call = this.call(scope, step, () => parent.real.withScope({ scope }, work));
  }

  /** The scope is left open, for its parent to dispose. */
  createScope(parent, step) {
    const opened = attempt(() => this.openScope(parent));
    if (opened.failed) return ensure(codeOf(opened.error) === 'DISPOSED', () => `createScope threw ${opened.error}`);
    this.call(opened.value, step, () => this.ask(opened.value, step.key));
  }

  resolve(scope, step) {
    if (this.trace.services.get(step.key).lifetime === 'singleton')
      this.call(scope, step, () => this.ask(scope, step.key));
  }

  release(scope, step) {
    const { lifetime, scope: home } = this.trace.services.get(step.key);
    if (lifetime === 'transient') return;
    const owner = lifetime === 'singleton' ? home : scope;
    this.call(owner, step, () => owner.real.release(step.key));
  }

  recover() {
    this.trace.recovered = true;
  }
}
