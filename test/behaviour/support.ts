import { setImmediate } from 'node:timers/promises';
import { Container, ContainerError } from 'mortise-di';
import { beforeEach, expect } from 'vitest';
import { planSettings } from '../../src/plans/settings.js';

/** A promise that the test settles by hand. */
export function gate() {
  let open, fail;
  const promise = new Promise((resolve, reject) => {
    open = resolve;
    fail = reject;
  });
  return { promise, open, fail };
}

/** Lets everything that isn't waiting on a gate run as far as it can. */
export const flush = () => setImmediate();

/** Tells how a promise stands, without waiting for it. */
export async function stateOf(promise) {
  const settled = promise.then(
    () => 'fulfilled',
    () => 'rejected',
  );
  return Promise.race([settled, flush().then(() => 'pending')]);
}

export function thrownBy(action) {
  try {
    action();
  } catch (error) {
    return error;
  }
  return expect.unreachable('Nothing was thrown.');
}

export function rejectionOf(promise) {
  return promise.then(
    () => expect.unreachable('The promise was fulfilled.'),
    (error) => error,
  );
}

/** A path ends with the key at fault, so giving one checks `key` too. */
export function expectError(error, code, path?) {
  expect(error).toBeInstanceOf(ContainerError);
  expect(error.code, error.message).toBe(code);
  if (path) expect({ key: error.key, path: error.path }).toEqual({ key: path.at(-1), path });
  return error;
}

export const expectThrow = (action, code, path?) => expectError(thrownBy(action), code, path);

export const expectRejection = async (promise, code, path?) => expectError(await rejectionOf(promise), code, path);

/** Runs an action often enough to meet both the first build of a service and its later, faster ones. */
export const coldAndWarm = (action) => [0, 1, 2, 3].map(action);

export async function coldAndWarmAsync(action) {
  for (const round of [0, 1, 2, 3]) await action(round);
}

/** A container in which `provider` is the transient `service`, beside the value `port`. */
export const withProvider = (provider, options?) =>
  new Container().registerValue('port', 80).registerTransient('service', provider, options);

/** Checks the first build of such a service, and its later ones. */
export function eachBuild(provider, check, options?) {
  const app = withProvider(provider, options);
  coldAndWarm(() => check(app.resolve('service')));
}

/** What `provider` builds as a singleton, beside the value `port`. */
export const buildOnce = (provider, options?) =>
  new Container().registerValue('port', 80).registerSingleton('service', provider, options).resolve('service');

/** Makes disposable services with ids such as `db1` and `db2`, and records their order of building and release. */
export function ledger() {
  const built = [];
  const released = [];
  const counts = new Map();
  function make(name, fields = {}) {
    counts.set(name, (counts.get(name) ?? 0) + 1);
    const id = `${name}${counts.get(name)}`;
    built.push(id);
    return { ...fields, id, dispose: () => void released.push(id) };
  }
  const expectEachReleasedOnce = () => expect([...released].sort()).toEqual([...built].sort());
  return { built, released, make, expectEachReleasedOnce };
}

/** `closable(name)` makes a service that adds its name to `closed` when it is disposed. */
export function recorder() {
  const closed = [];
  return { closed, closable: (name, fields = {}) => ({ ...fields, dispose: () => void closed.push(name) }) };
}

/** A Standard Schema whose check is the given function. */
export const schemaOf = (validate) => ({ '~standard': { version: 1, vendor: 'test', validate } });

/** Evaluates source text as it is, so that the test runner's compiler can't tidy it. */
export const fromSource = (source, names = {}) =>
  new Function(...Object.keys(names), `return (${source});`)(...Object.values(names));

export const problemsOf = (container) =>
  container.validate().map(({ code, severity, key, path }) => ({ code, severity, key, path }));

export const LIFETIMES = ['registerSingleton', 'registerScoped', 'registerTransient'];

/** The code, the key at fault and the whole message of what an action throws or rejects with. */
export async function reportOf(action) {
  const { code, key, message } = await rejectionOf((async () => action())());
  return `${code}${key === undefined ? '' : ` at ${key}`}: ${message}`;
}

/** Fixes the plan mode for a suite that asserts which executor ran, whichever mode the rest of the run uses. */
export function usePlanMode(mode) {
  beforeEach(() => {
    const previous = planSettings.mode;
    planSettings.mode = mode;
    return () => void (planSettings.mode = previous);
  });
}
