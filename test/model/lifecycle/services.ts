import { lazy } from 'mortise-di';
import { SimulatedFailure } from '../support/calls';

/** Registers `service` on the container of `scope`, with a provider and hooks that write to the trace. */
export function register(scope, service, { trace, coverage }) {
  const { key, lifetime, needs } = service;
  const perform = (phase, instance, details = {}, result?) => {
    const run = { phase, instance, name: `the ${phase} of ${key}`, ...details };
    instance[phase].push(run);
    return trace.perform(run, service[phase] ?? {}, result);
  };

  const provider = (...args) => {
    coverage.countProviderCall();
    const instance = { service, needs: [], build: [], start: [], stop: [], dispose: [], abort: [], thenCalls: 0 };
    if (lifetime !== 'transient') instance.scope = lifetime === 'singleton' ? scope : args[needs.length];
    instance.needs = args.slice(0, needs.length).map((need) => need.instance);
    for (const need of instance.needs) if (need.service.lifetime === 'transient') need.consumer = instance;
    trace.instances.push(instance);

    const object = { instance };
    if (service.dispose && service.detected) object.dispose = () => perform('dispose', instance);
    if (looksAsync) object.then = object.catch = object.finally = () => void instance.thenCalls++;
    return perform('build', instance, {}, object);
  };

  const looksAsync = service.looksAsync && service.build.ms === undefined && !service.build.stuck;
  const options = { inject: [...needs] };
  if (lifetime === 'scoped') options.inject.push('scope');
  if (service.lazyNeed) options.inject.push(lazy(service.lazyNeed));
  if (service.takesContainer) options.inject.push('container');
  if (looksAsync) options.async = false;
  if (service.start) {
    options.start = ({ instance }, { signal }) => {
      const onAbort = () => {
        const run = instance.start.at(-1);
        run.signalled = trace.begin({});
        if (service.heedsSignal) run.interrupt?.(Object.assign(new SimulatedFailure(run.name), { isReaction: true }));
      };
      signal.addEventListener('abort', onAbort);
      return perform('start', instance, { wasAborted: signal.aborted });
    };
  }
  if (service.stop) options.stop = ({ instance }) => perform('stop', instance);
  if (service.dispose && !service.detected) {
    options.dispose = ({ instance }, outcome) => perform('dispose', instance, { outcome });
  }
  if (service.abort) {
    options.abort = ({ instance }) => {
      instance.abort.push(trace.begin({}));
      if (service.abort === 'unblocks') for (const run of [...instance.stop, ...instance.dispose]) run.interrupt?.();
    };
  }
  scope.real.register({ key, lifetime, provider, ...options });
}

/** Races each build that has a `buildLimit` against a timer. */
export function limitingInterceptor(services, trace) {
  return ({ key }, next) => {
    const limit = services.find((service) => service.key === key).buildLimit;
    const result = next();
    if (limit === undefined || !(result instanceof Promise)) return result;
    const failure = Object.assign(new SimulatedFailure(`the limit on ${key}`), { isLimit: true });
    return Promise.race([result, new Promise((_, reject) => trace.after(limit, () => reject(failure)))]);
  };
}

export function observer(kind, trace) {
  const fail = () => {
    trace.observerErrors.push(Object.assign(new SimulatedFailure('the observer'), trace.begin({})));
    throw trace.observerErrors.at(-1);
  };
  return (event) => {
    const observation = trace.begin({ ...event, outcomes: [] });
    trace.observations.push(observation);
    if (kind === 'begins') fail();
    return (outcome) => {
      trace.end(observation).outcomes.push(outcome);
      if (kind === 'ends') fail();
    };
  };
}
