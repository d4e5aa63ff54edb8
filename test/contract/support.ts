import { setImmediate } from 'node:timers/promises';
import { ContainerError } from 'mortise-di';
import { expect } from 'vitest';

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

/** A Standard Schema whose check is the given function. */
export const schemaOf = (validate) => ({ '~standard': { version: 1, vendor: 'test', validate } });

/** Evaluates source text as it is, so that the test runner's compiler can't tidy it. */
export const fromSource = (source, names = {}) =>
  new Function(...Object.keys(names), `return (${source});`)(...Object.values(names));

export const problemsOf = (container) =>
  container.validate().map(({ code, severity, key, path }) => ({ code, severity, key, path }));

export const LIFETIMES = ['registerSingleton', 'registerScoped', 'registerTransient'];
