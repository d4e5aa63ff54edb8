import { SimulatedFailure } from '../support/calls';
import { GRACE, STUCK } from './scenario';

/**
 * All that happened in one scenario, for the rules to read when it is over.
 *
 * - A span has `began` and `ended`, which order it among all events, and `beganAt` and `endedAt` on the fake clock.
 * - A run is the span of a provider, a hook or a request's function: `{ phase, instance, error }`.
 * - A call is the span of a container's method: `{ step, scope, failed, error, deadlineAt }`.
 * - An instance has its `service`, the instances that it `needs`, and a list of runs for each phase.
 * - A scope has a `chain` of itself and its ancestors. That of a request has its `call` and its `work`.
 */
export class Trace {
  runs = [];
  calls = [];
  instances = [];
  observations = [];
  observerErrors = [];
  /** The timers that the scenario itself is waiting for. Any others are the container's. */
  ownTimers = 0;
  /** From then on, builds and `start` hooks neither fail nor get stuck. */
  recovered = false;
  events = 0;

  begin(span) {
    return Object.assign(span, { began: ++this.events, beganAt: Date.now(), ended: Infinity, endedAt: Infinity });
  }

  end(span) {
    return Object.assign(span, { ended: ++this.events, endedAt: Date.now() });
  }

  /** Returns a function that cancels it. */
  after(ms, callback) {
    let pending = true;
    const cancel = () => {
      if (pending) this.ownTimers--;
      pending = false;
      clearTimeout(timer);
    };
    const timer = setTimeout(() => (cancel(), callback()), ms);
    this.ownTimers++;
    return cancel;
  }

  /** Does what `action` says, as a new run. While it waits, `run.interrupt(error?)` ends it early. */
  perform(run, action, result?) {
    const recovered = this.recovered && (run.phase === 'build' || run.phase === 'start');
    const failure = () => (action.fails && !recovered ? new SimulatedFailure(run.name) : undefined);
    const finish = (error) => {
      Object.assign(this.end(run), { error, interrupt: undefined });
      if (error) throw error;
      return result;
    };
    this.runs.push(this.begin(run));
    if (action.ms === undefined && !action.stuck) return finish(failure());
    return new Promise((resolve) => {
      const cancel = this.after(action.stuck && !recovered ? STUCK : (action.ms ?? 10), () => resolve(failure()));
      run.interrupt = (error) => (cancel(), resolve(error));
    }).then(finish);
  }

  runsOf(...phases) {
    return this.runs.filter(({ phase }) => phases.includes(phase));
  }

  /** Whether no other call could start, drop or dispose a singleton during this one. */
  isAlone(call) {
    return !this.calls.some((other) => other !== call && isClosing(other) && overlap(call, other));
  }

  callsOf(method) {
    return this.calls.filter(({ step }) => step.do === method);
  }

  /** The calls of `method` on `scope` or its ancestors. For an unknown scope, all of them. */
  callsAbove(scope, method) {
    return this.callsOf(method).filter((call) => !scope || scope.chain.includes(call.scope));
  }

  /** The calls of `dispose()` that began a shutdown. A later call only shares the outcome. */
  firstDisposals() {
    return this.callsOf('dispose').filter((call) => this.callsAbove(call.scope, 'dispose')[0] === call);
  }

  /** Whether a call that may have run this `stop` hook had begun to stop services before `instance` was built. */
  mayHaveMissed(stop, { build: [build] }) {
    const above = (method) => this.callsAbove(stop.instance.scope, method).filter(({ began }) => began < stop.began);
    const missesIt = (call) => call.began < build.ended && stop.began < call.ended;
    const rollsBackWithoutIt = (call) =>
      call.error?.code === 'START_FAILED' &&
      call.began < build.ended &&
      this.failedAt(call) <= build.endedAt &&
      stop.beganAt <= this.rollbackEndOf(call);
    return [...above('dispose'), ...above('release')].some(missesIt) || above('start').some(rollsBackWithoutIt);
  }

  /** Whether a `timeout` or `signal` of one of `calls` had fired by `time`. */
  deadlineFired(calls, time) {
    return calls.some(({ deadlineAt, endedAt }) => deadlineAt <= time && deadlineAt <= endedAt);
  }

  /** Whether a failed start may have dropped `instance`. One that is still in use is then disposed after that call. */
  mayBeRolledBack(instance) {
    const starts = this.callsAbove(ownerOf(instance), 'start');
    return starts.some(({ failed, ended }) => failed && instance.build[0].began < ended);
  }

  /** When a start's rollback is over. A shutdown that ends the call early takes on the rest. */
  rollbackEndOf(start) {
    const shutdowns = this.callsAbove(start.scope, 'dispose').filter((call) => overlap(call, start));
    return Math.max(start.endedAt, ...shutdowns.map(({ endedAt }) => endedAt));
  }

  /** When a provider or `start` hook first failed during `call`, or an interceptor first rejected a build. */
  firstFailureIn(call) {
    const times = this.runsOf('build', 'start').map(({ phase, instance, error, beganAt, endedAt }) => {
      if (phase === 'build' && mayBeRejected(instance)) return beganAt + instance.service.buildLimit;
      return error ? endedAt : Infinity;
    });
    return Math.min(...times.filter((time) => call.beganAt <= time && time <= call.endedAt));
  }

  /** The earliest time at which a failed start can have begun its rollback. */
  failedAt(start) {
    return Math.min(this.firstFailureIn(start), start.deadlineAt ?? Infinity);
  }

  /** Whether a failed start above `instance` had waited a whole grace period for its `start` hook when `run` began. */
  outlastedRollback({ scope, start: [hook] }, run) {
    const hasWaited = (call) =>
      call.scope !== scope && call.error?.code === 'START_FAILED' && this.failedAt(call) + GRACE <= run.beganAt;
    return (
      hook?.ended > run.began && this.callsAbove(scope, 'start').some((call) => overlap(call, hook) && hasWaited(call))
    );
  }

  /** Whether the container was allowed to have stopped waiting for `run` by `time`. */
  mayHaveGivenUp(run, time) {
    time = Math.min(time, run.endedAt);
    const { instance, phase, beganAt } = run;
    const calls = this.calls.filter((call) => call.beganAt <= time && call.endedAt >= beganAt);
    // A provider may be called after a failure, once its dependencies arrive. Its grace period counts from the failure.
    const graceBeginsAt = (call) => (phase === 'build' ? Math.min(beganAt, this.firstFailureIn(call)) : beganAt);
    const isPastGrace = (call) =>
      Math.max(graceBeginsAt(call), call.beganAt) + GRACE <= time && this.rollbackEndOf(call) >= beganAt;
    if (this.calls.some((call) => isBoundedStart(call) && isPastGrace(call))) return true;
    if (phase === 'dispose') {
      if (instance.service.detected && instance.stop.some((stop) => this.mayHaveGivenUp(stop, beganAt))) return true;
      return calls.some(({ step }) => beganAt + step.disposerTimeout <= time);
    }
    if (phase === 'build' && beganAt + instance.service.buildLimit <= time) return true;
    // The deadline of `start()` doesn't cut its `stop` hooks short.
    return this.deadlineFired(phase === 'stop' ? this.callsOf('dispose') : calls, time);
  }

  /** Whether the container may have gone on without `instance` by `time`, so that it is dealt with when it arrives. */
  mayBeLate(instance, time) {
    if ([...instance.build, ...instance.start].some((run) => this.mayHaveGivenUp(run, time))) return true;
    if (instance.service.lifetime !== 'transient') return false;
    return instance.consumer ? this.mayBeLate(instance.consumer, time) : this.deadlineFired(this.calls, time);
  }
}

export const overlap = (a, b) => a.began < b.ended && b.began < a.ended;

export const beganDuring = ({ began }, span) => span.began < began && began < span.ended;

/** Whether the call can stop or dispose singletons. */
const isClosing = ({ step }) => step.do === 'start' || step.do === 'release' || step.do === 'dispose';

export const isBoundedStart = ({ step, deadlineAt }) => step.do === 'start' && deadlineAt !== undefined;

export const isBuilt = ({ build: [run] }) => run.ended < Infinity && !run.error;

/** The scope that must dispose `instance`. It is unknown for a transient whose consumer never got it. */
export const ownerOf = (instance) => instance.scope ?? (instance.consumer && ownerOf(instance.consumer));

/** All that `instance` was built from, directly or not. */
export const dependenciesOf = ({ needs }) => new Set(needs.flatMap((need) => [need, ...dependenciesOf(need)]));

/** Whether an interceptor's rejection took the place of the instance, or may have. */
export const mayBeRejected = ({ service, build: [run] }) => run.beganAt + service.buildLimit <= run.endedAt;

/** The services that `keys` lead to, through `lazy` too. */
export function reachable({ services }, keys) {
  const found = new Set(keys.map((key) => services.get(key)));
  for (const { needs, lazyNeed } of found)
    for (const key of [...needs, lazyNeed ?? []].flat()) found.add(services.get(key));
  return [...found];
}

/** The singletons that a call of `start()` is to build. */
export function singletonsOf(trace, { scope, step }) {
  const services = step.only ? reachable(trace, step.only) : [...trace.services.values()];
  return services.filter((service) => service.lifetime === 'singleton' && scope.chain.includes(service.scope));
}
