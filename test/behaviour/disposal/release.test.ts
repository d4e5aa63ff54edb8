import { Container, lazy } from 'mortise-di';
import { describe, expect, it } from 'vitest';
import { expectRejection, expectThrow, flush, gate, ledger, rejectionOf, stateOf } from '../support.js';

function setUp() {
  const book = ledger();
  const app = new Container()
    .registerValue('socket', book.make('socket'), { dispose: (socket) => socket.dispose() })
    .registerSingleton('pool', ({ socket }) => book.make('pool'))
    .registerSingleton('db', ({ pool }) => book.make('db'))
    .registerSingleton('repo', ({ db }) => book.make('repo'))
    .registerScoped('tx', ({ repo }) => book.make('tx'));
  const scope = app.createScope();
  scope.resolve('tx');
  const ids = () => scope.resolve(['socket', 'pool', 'db', 'repo', 'tx']).map(({ id }) => id);
  return { ...book, app, scope, ids };
}

const aborted = () => ({ signal: AbortSignal.abort() });

describe('release', () => {
  it('takes a key and its dependents, in scopes too, and leaves what it needs', async () => {
    const { app, released, ids } = setUp();
    await expect(app.release('db')).resolves.toBeUndefined();
    expect(released).toEqual(['tx1', 'repo1', 'db1']);
    expect(ids()).toEqual(['socket1', 'pool1', 'db2', 'repo2', 'tx2']);
  });

  it.each([[[]], [['socket']]])('with %j takes every instance, and leaves values registered and open', async (args) => {
    const { app, released, ids, expectEachReleasedOnce } = setUp();
    await app.release(...args);
    expect(released).toEqual(['tx1', 'repo1', 'db1', 'pool1']);
    expect(ids()).toEqual(['socket1', 'pool2', 'db2', 'repo2', 'tx2']);
    await app.dispose();
    expectEachReleasedOnce();
  });

  it('takes a scoped key from every live scope', async () => {
    const { app, scope, released } = setUp();
    scope.createScope().resolve('tx');
    await app.release('tx');
    expect(released).toEqual(['tx2', 'tx1']);
  });

  it('in a scope takes only what that scope built', async () => {
    const { app, scope, released, ids } = setUp();
    const sibling = app.createScope();
    sibling.resolve('tx');
    await scope.release();
    expect(released).toEqual(['tx1']);
    expect([ids(), sibling.resolve('tx').id]).toEqual([['socket1', 'pool1', 'db1', 'repo1', 'tx3'], 'tx2']);
  });

  it('keeps overrides and scope values', async () => {
    const app = new Container().declareScoped('user').override('db', 'mock');
    const scope = app.createScope({ user: 'a' });
    await Promise.all([app.release(), scope.release()]);
    expect(scope.resolve(['db', 'user'])).toEqual(['mock', 'a']);
  });

  it('also takes what earlier changes dropped', async () => {
    const { app, released } = setUp();
    app.registerSingleton('other', () => 1).override('repo', 'mock');
    expect(released).toEqual([]);
    await app.release('other');
    expect(released).toEqual(['tx1', 'repo1']);
  });

  it('drops at the call, and releases once however many calls overlap', async () => {
    const { app, ids, expectEachReleasedOnce } = setUp();
    const first = app.release('db');
    expect(ids()).toEqual(['socket1', 'pool1', 'db2', 'repo2', 'tx2']);
    await Promise.all([first, app.release('db'), app.release(), app.dispose()]);
    expectEachReleasedOnce();
  });

  it('goes on past a failure, reports it once, and leaves the container usable', async () => {
    const { app, released, ids } = setUp();
    const stuck = new Error('stuck');
    app.registerSingleton('api', ({ db }) => ({ dispose: () => Promise.reject(stuck) })).resolve('api');
    expect((await expectRejection(app.release('db'), 'DISPOSE_FAILED')).errors).toEqual([stuck]);
    expect([released, ids()[2]]).toEqual([['tx1', 'repo1', 'db1'], 'db2']);
    await expect(app.dispose()).resolves.toBeUndefined();
  });

  it('makes an async singleton unsettled again', async () => {
    const app = await new Container().registerSingleton('db', async () => 1).start();
    await app.release();
    expectThrow(() => app.resolve('db'), 'NOT_READY', ['db']);
  });

  it.each([
    ['dispose', (app) => app.dispose()],
    ['another release', (app) => app.release('pool')],
  ])('is waited for by %s, which would close what its disposer uses', async (_, next) => {
    const { app, released } = setUp();
    const closing = gate();
    app.registerSingleton('api', ({ pool }) => ({ dispose: () => closing.promise })).resolve('api');
    const both = Promise.all([app.release('api'), next(app)]);
    await flush();
    expect(released).not.toContain('pool1');
    closing.open();
    await both;
    expect(released).toContain('pool1');
  });

  it('leaves the transients that a scope was asked for, and a running scope its values', async () => {
    const { released, make } = ledger();
    const app = new Container().registerSingleton('db', () => make('db')).registerTransient('job', () => make('job'));
    app.createScope().resolve(['job', 'db']);
    await app.withScope(async (scope) => {
      scope.registerValue('file', make('file'), { dispose: (file) => file.dispose() });
      await app.release('db');
      expect(released).toEqual(['db1']);
    });
  });

  it('that is still queued when shutdown stops waiting releases nothing twice', async () => {
    const { make, expectEachReleasedOnce } = ledger();
    const closing = gate();
    const dispose = (db) => (db.dispose(), closing.promise);
    const app = new Container().registerSingleton('db', () => make('db'), { dispose });
    await app.registerSingleton('first', () => 1, { dispose: flush }).start();
    const work = [app.release('first')];
    await undefined;
    work.push(app.release('db'), app.dispose(aborted()));
    await work[0];
    await flush();
    closing.open();
    await Promise.all(work);
    expectEachReleasedOnce();
  });
});

describe.each(['registerSingleton', 'registerScoped'])("a change during a %s service's own build", (method) => {
  function inFlight() {
    const book = ledger();
    const gates = [gate(), gate()];
    const waiting = [...gates];
    const app = new Container()[method]('db', () => waiting.shift().promise.then(book.make));
    const scope = app.createScope();
    return { ...book, app, scope, gates, early: scope.resolveAsync('db') };
  }

  it('by override serves the caller, and is not undone by the late result', async () => {
    const { app, scope, gates, early, released } = inFlight();
    app.override('db', 'mock');
    gates[0].open('old');
    expect([(await early).id, scope.resolve('db')]).toEqual(['old1', 'mock']);
    await app.dispose();
    expect(released).toEqual(['old1']);
  });

  it('by remove does not let the late result revive the key', async () => {
    const { app, scope, gates, early, released } = inFlight();
    app.remove('db');
    gates[0].open('old');
    await early;
    expectThrow(() => scope.resolve('db'), 'MISSING_KEY', ['db']);
    await app.dispose();
    expect(released).toEqual(['old1']);
  });

  it('by release does not wait, and a later release takes the result', async () => {
    const { app, scope, gates, early, released } = inFlight();
    expect(await stateOf(app.release('db'))).toBe('fulfilled');
    gates[0].open('old');
    gates[1].open('new');
    await early;
    expect([(await scope.resolveAsync('db')).id, released]).toEqual(['new1', []]);
    await app.release();
    expect(released.sort()).toEqual(['new1', 'old1']);
  });

  it("does not let the old build's failure evict the new build", async () => {
    const { app, scope, gates, early } = inFlight();
    await app.release('db');
    const late = scope.resolveAsync('db');
    gates[0].fail('refused');
    expect(await rejectionOf(early)).toBe('refused');
    const shared = scope.resolveAsync('db');
    gates[1].open('new');
    expect([(await late).id, (await shared).id]).toEqual(['new1', 'new1']);
  });

  it('still makes dispose wait for the dropped build', async () => {
    const { app, gates, early, released } = inFlight();
    const disposing = app.override('db', 'mock').dispose();
    expect(await stateOf(disposing)).toBe('pending');
    gates[0].open('old');
    await Promise.all([early, disposing]);
    expect(released).toEqual(['old1']);
  });
});

it('leaves open what a build in flight or a running withScope uses, until a later release', async () => {
  const { released, make } = ledger();
  const work = gate();
  const app = new Container()
    .registerSingleton('pool', () => make('pool'))
    .registerScoped('tx', ({ pool }) => ({}), { dispose: (_, { failed }) => released.push(`tx failed: ${failed}`) });
  const running = rejectionOf(app.withScope((scope) => (scope.resolve('tx'), work.promise)));
  await app.release();
  expect([released, app.resolve('pool').id]).toEqual([[], 'pool2']);
  work.fail('declined');
  await running;
  expect(released).toEqual(['tx failed: true']);
  await app.release();
  expect(released.slice(1).sort()).toEqual(['pool1', 'pool2']);
});

it('keeps a rebuilt scoped service when the dropped one is released', async () => {
  const { make } = ledger();
  const app = new Container()
    .registerValue('url', 1)
    .registerValue('other', 1)
    .registerScoped('tx', ({ url }) => make('tx'));
  const scope = app.createScope();
  scope.resolve('tx');
  app.override('url', 2);
  scope.resolve('tx');
  await app.release('other');
  expect(scope.resolve('tx').id).toBe('tx2');
});

it('releases an old consumer before the new dependency that it read after a change', async () => {
  const { released, make } = ledger();
  const app = new Container()
    .registerSingleton('db', () => make('db'))
    .registerSingleton('repo', (get) => make('repo', { get }), [lazy('db')]);
  const repo = app.resolve('repo');
  repo.get();
  app.decorate('db', (db) => db);
  repo.get();
  await app.dispose();
  expect(released[0]).toBe('repo1');
});

it('keeps what a build in flight uses, after an earlier build has landed', async () => {
  const { released, make } = ledger();
  const [first, second] = [gate(), gate()];
  const app = new Container()
    .registerSingleton('db', () => make('db'))
    .registerSingleton('first', () => first.promise)
    .registerSingleton('second', ({ db }) => second.promise);
  const builds = [app.resolveAsync('first'), app.resolveAsync('second')];
  first.open();
  await builds[0];
  await app.release('db');
  expect(released).toEqual([]);
  second.open();
  await builds[1];
  await app.release('first');
  expect(released).toEqual(['db1']);
});
