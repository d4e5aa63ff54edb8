import { lazy, optional, tagged } from 'mortise-di';
import { attempt, SimulatedFailure } from '../../support/calls';
import { asksFromSchema, declaredCount } from '../scenario';
import { instancesIn } from './recorder';

const FORMS = { key: (key) => key, optional, lazy, tagged };
export const dependency = ({ form, key }) => FORMS[form](key);

const compiled = new Map();

/**
 * The container reads a provider's source, so a generated provider needs real source text.
 * It hands `run` a function that gives the values of its needs.
 */
function compile(spec, run, firstParameter = '') {
  const { needs, style } = spec;
  let parameter = 'deps';
  let values = needs.map(({ form, key }) => (form === 'lazy' ? `() => deps.${key}` : `deps.${key}`));
  if (style === 'pattern') {
    const names = needs.map(({ form, key }) => (form === 'optional' ? `${key} = undefined` : key));
    parameter = `{ ${names.join(', ')} }`;
    values = needs.map(({ key }) => key);
  }
  const parameters = firstParameter ? `${firstParameter}, ${parameter}` : parameter;
  const source = spec.isClass
    ? `class { constructor(${parameters}) { run(() => [${values}], this); } }`
    : `${spec.timing === 'async' ? 'async' : ''} (${parameters}) => run(() => [${values}], ${firstParameter})`;
  if (compiled.size > 20_000) compiled.clear();
  if (!compiled.has(source)) compiled.set(source, new Function('run', `return ${source}`));
  return compiled.get(source)(run);
}

/** Runs one provider or decorator: reads its needs, waits if it is async, then fails or calls `finish`. */
function perform(recorder, spec, read, finish) {
  const run = recorder.begin(spec);
  const complete = (needs) => {
    if (recorder.outage && spec.fails === 'provider') throw new SimulatedFailure(`provider of ${spec.key}`);
    return finish(run, needs);
  };
  if (!spec.timing) return complete(read());
  if (spec.readsLate) return recorder.pause().then(() => complete(read()));
  return Promise.resolve(read()).then((needs) => recorder.pause().then(() => complete(needs)));
}

/** Asks for the needs that the provider has left to an interceptor or a schema. */
function askForRest(instance) {
  const { readRest } = instance;
  instance.readRest = undefined;
  // This stays set if the call throws.
  instance.failedLate = true;
  const needs = readRest();
  instance.failedLate = false;
  return needs;
}

export function askingInterceptor(build, next) {
  const service = next();
  if (service?.readRest && service.spec.asksFrom === 'interceptor') service.needs = askForRest(service);
  return service;
}

function askingSchema(recorder) {
  const validate = (instance) => {
    const call = attempt(() => askForRest(instance));
    if (!call.failed) return { value: instance };
    const isExpected = call.error instanceof SimulatedFailure || (call.error.code && call.error.code !== 'TOO_DEEP');
    if (!recorder.schemasCatchErrors || !isExpected) throw call.error;
    instance.failedLate = false;
    return { value: instance };
  };
  return { '~standard': { version: 1, vendor: 'model', validate } };
}

function provider(recorder, spec) {
  const run = (read, instance = {}) =>
    perform(recorder, spec, read, (started, needs) => {
      if (spec.returnsNeed) return needs[0];
      if (spec.disposer === 'method') instance.dispose = () => recorder.dispose(instance);
      return recorder.record(instance, started, needs);
    });
  const isAsync = spec.timing === 'async';

  if (spec.style === 'list' && spec.isClass) {
    return class {
      constructor(...needs) {
        run(() => needs, this);
      }
    };
  }
  if (spec.style === 'list') return isAsync ? async (...needs) => run(() => needs) : (...needs) => run(() => needs);
  if (spec.style === 'asks') {
    const list = spec.needs.slice(declaredCount(spec)).map(dependency);
    const leavesAsking = asksFromSchema(spec) || (!spec.timing && spec.asksFrom && recorder.intercepted);
    const ask = (container, declared) => {
      const join = (asked) => [...declared, ...asked];
      const read = () => (spec.timing ? container.resolveAsync(list).then(join) : join(container.resolve(list)));
      if (leavesAsking) return run(() => declared, { container, readRest: read });
      return run(read, { container });
    };
    if (!spec.declaresFirst) {
      return isAsync ? async ({ container }) => ask(container, []) : ({ container }) => ask(container, []);
    }
    return isAsync
      ? async (container, ...first) => ask(container, first)
      : (container, ...first) => ask(container, first);
  }
  return compile(spec, run);
}

function init(recorder, spec) {
  const complete = (instance) => {
    if (recorder.outage && spec.fails === 'init') {
      instance.failedLate = true;
      throw new SimulatedFailure(`init of ${spec.key}`);
    }
    instance.initialised = true;
  };
  const slowly = (instance) => recorder.pause().then(() => complete(instance));
  return { sync: complete, promise: slowly, async: async (instance) => slowly(instance) }[spec.init];
}

export function decorator(recorder, spec) {
  const run = (read, inner) => {
    if (spec.ofAlias) return { type: 'wrapper', spec, inner, needs: [] };
    const [original] = instancesIn(inner);
    original.decorated = true;
    return perform(recorder, spec, read, (started, needs) => {
      original.decoratorNeeds = [original.decoratorNeeds, needs];
      return { type: 'wrapper', spec, inner, needs };
    });
  };
  return compile(spec, run, 'inner');
}

/** Registers `spec` on a real container. `value` is for a value's registration. */
export function register(container, recorder, spec, value, options = {}) {
  const { kind, key, needs, style } = spec;
  if (spec.tag) options.tags = [spec.tag];
  if (spec.disposer === 'option') options.dispose = (instance, outcome) => recorder.dispose(instance, outcome);
  if (kind === 'scopeValue') return container.declareScoped(key);
  if (kind === 'value') return container.registerValue(key, value, options);
  if (kind === 'alias') return container.registerAlias(key, needs[0].key, options);
  if (kind === 'factory') {
    const create = compile(spec, (read) => read());
    return container.registerFactory(key, create, options);
  }

  if (spec.init) options.init = init(recorder, spec);
  if (asksFromSchema(spec)) options.schema = askingSchema(recorder);
  if (spec.stop) options.stop = (instance) => recorder.stop(instance);
  if (style === 'list') options.inject = needs.map(dependency);
  if (spec.declaresFirst) options.inject = ['container', ...needs.slice(0, 1).map(dependency)];
  if (style === 'pattern') {
    const redirected = needs.filter(({ form }) => form === 'lazy' || form === 'tagged');
    if (redirected.length > 0) options.inject = Object.fromEntries(redirected.map((n) => [n.key, dependency(n)]));
  }
  const method = { singleton: 'registerSingleton', scoped: 'registerScoped', transient: 'registerTransient' }[kind];
  return container[method](key, provider(recorder, spec), options);
}
