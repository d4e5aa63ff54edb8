import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { Container, lazy } from 'mortise-di';
import { describe, expect, it } from 'vitest';
import { flush } from '../support.js';

setFlagsFromString('--expose-gc');
const collect = runInNewContext('gc');

/** Makes 20 objects, and counts those that something still holds. */
async function survivorsOf(make) {
  const references = [];
  const track = async () => void references.push(new WeakRef(await make()));
  for (let index = 0; index < 20; index++) await track();
  let survivors = references.length;
  // One object sometimes outlives a collection while V8 is optimising. A leak outlives them all.
  for (let round = 0; round < 10 && survivors > 0; round++) {
    await flush();
    collect();
    survivors = references.filter((reference) => reference.deref()).length;
  }
  return survivors;
}

const app = new Container()
  .declareScoped('user')
  .registerSingleton('db', () => ({}))
  .registerSingleton('getJob', (get) => get, [lazy('job')])
  .registerScoped('session', ({ user, db }) => ({ user, db }))
  .registerScoped('keeper', (deps) => ({ deps, db: deps.db }))
  .registerScoped('slow', async ({ user }) => ({ user }))
  .registerScoped('tx', ({ session }) => ({ session, dispose() {} }))
  .registerTransient('job', () => ({ dispose() {} }))
  .registerFactory('jobs', ({ job }) => job);

describe('the container lets go of', () => {
  it.each(['session', 'keeper', 'slow'])('a dropped scope that built %s and holds nothing to release', async (key) => {
    expect(await survivorsOf(() => app.createScope({ user: {} }).resolveAsync(key))).toBe(0);
  });

  it('a dropped scope with registrations of its own', async () => {
    expect(
      await survivorsOf(() => app.createScope().registerValue('user', {}).registerValue('x', 1).resolve('session')),
    ).toBe(0);
  });

  it('a dropped scope whose nested scope has ended', async () => {
    const request = async () => {
      const scope = app.createScope({ user: {} });
      await scope.withScope((nested) => nested.resolve('tx'));
      return scope.resolve('session');
    };
    expect(await survivorsOf(request)).toBe(0);
  });

  it('a disposed scope', async () => {
    expect(await survivorsOf(() => app.withScope({ user: {} }, (scope) => scope.resolve('tx').session.user))).toBe(0);
  });

  it("transients that are the caller's", async () => {
    expect(await survivorsOf(() => app.resolve('job'))).toBe(0);
    expect(await survivorsOf(() => app.resolve('jobs').create())).toBe(0);
    expect(await survivorsOf(() => app.resolve('getJob')())).toBe(0);
  });

  it('a released singleton', async () => {
    const useOnce = async () => {
      const db = app.resolve('db');
      await app.release('db');
      return db;
    };
    expect(await survivorsOf(useOnce)).toBe(0);
  });
});

it('holds a dropped scope that has something to release', async () => {
  expect(await survivorsOf(() => app.createScope({ user: {} }).resolve('tx'))).toBe(20);
});
