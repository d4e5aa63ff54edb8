import { Container, literal } from 'mortise-di';
import { describe, expect, it } from 'vitest';
import { flush, gate, stateOf } from '../support.js';

function counted() {
  const object = { disposals: 0, dispose: () => void object.disposals++ };
  return object;
}

/** A pool of one connection, whose disposer hands it to the next caller and then goes on for `linger()`. */
function poolOfOne(method, linger) {
  const waiting = [];
  const pool = { idle: true, returns: 0 };
  const connection = {
    async [method]() {
      pool.returns++;
      if (waiting.length > 0) waiting.shift()(connection);
      else pool.idle = true;
      await linger();
    },
  };
  pool.acquire = () => {
    if (!pool.idle) return new Promise((give) => waiting.push(give));
    pool.idle = false;
    return Promise.resolve(connection);
  };
  return pool;
}

describe.each(['registerScoped', 'registerTransient'])('a pooled object from %s', (register) => {
  it.each([
    ['Symbol.asyncDispose', Symbol.asyncDispose],
    ['dispose', 'dispose'],
  ])('is disposed for each request, though its %s hands it on before it ends', async (_, method) => {
    const lingering = gate();
    const pool = poolOfOne(method, () => lingering.promise);
    const app = new Container()[register]('conn', () => pool.acquire());

    const requests = Promise.all([1, 2, 3, 4, 5].map(() => app.withScope((scope) => scope.resolveAsync('conn'))));
    await flush();
    expect(pool).toMatchObject({ returns: 5, idle: true });

    lingering.open();
    expect(await stateOf(requests)).toBe('fulfilled');
  });

  it('is disposed by each of two sibling scopes that hold it at the same time', async () => {
    const shared = counted();
    const app = new Container()[register]('conn', () => shared);
    const [first, second] = [app.createScope(), app.createScope()];
    expect(first.resolve('conn')).toBe(second.resolve('conn'));

    await first.dispose();
    expect(shared.disposals).toBe(1);
    await second.dispose();
    expect(shared.disposals).toBe(2);
    await app.dispose();
    expect(shared.disposals).toBe(2);
  });

  it('is disposed once by a scope that holds it under two keys, and not by a scope nested in it', async () => {
    const shared = counted();
    const app = new Container()[register]('conn', () => shared)[register]('same', () => shared);
    const outer = app.createScope();
    outer.resolve(['conn', 'same']);

    await outer.withScope((inner) => inner.resolve('conn'));
    expect(shared.disposals).toBe(0);
    await outer.dispose();
    expect(shared.disposals).toBe(1);
  });

  it('is disposed again when one scope acquires it again after release()', async () => {
    const shared = counted();
    const scope = new Container()[register]('conn', () => shared).createScope();

    scope.resolve('conn');
    await scope.release();
    scope.resolve('conn');
    await scope.dispose();

    expect(shared.disposals).toBe(2);
  });

  // Each lends the object to a container in some way, and then ends the loan.
  const FORMER_USES = {
    'a value of a disposed container': (object) => new Container().registerValue('old', object).dispose(),
    'an instance of a disposed container': (object) => new Container().registerInstance('old', object).dispose(),
    'a value that was removed': (object, app) => app.registerValue('old', object).remove('old'),
    'a value that was replaced': (object, app) =>
      app.registerValue('old', object).registerValue('old', {}, { replace: true }),
    'a value of a container that was cleared': (object) => new Container().registerValue('old', object).clear(),
    'a value of a disposed scope': (object, app) => app.withScope((scope) => void scope.registerValue('old', object)),
    'a scope value': (object, app) =>
      app.declareScoped('old').withScope({ old: object }, (scope) => void scope.resolve('old')),
    'an override that was restored': (object, app) =>
      app.registerValue('old', 1).override('old', object).restore('old'),
    'an override that another replaced': (object, app) =>
      app.registerValue('old', 1).override('old', object).override('old', 2),
    'an override in a disposed fork': (object, app) => app.fork().override('old', object).dispose(),
    'an override in a disposed scope': (object, app) => app.withScope((scope) => void scope.override('old', object)),
    'a literal of a removed service': (object, app) => {
      app.registerSingleton('old', (given) => ({ given }), [literal(object)]).resolve('old');
      app.remove('old');
    },
    'a literal in a disposed container': (object) =>
      new Container().registerSingleton('old', (given) => ({ given }), [literal(object)]).dispose(),
    'a scoped service with dispose: false': (object, app) =>
      app.registerScoped('old', () => object, { dispose: false }).withScope((scope) => void scope.resolve('old')),
    'a transient with dispose: false': (object, app) =>
      app.registerTransient('old', () => object, { dispose: false }).withScope((scope) => void scope.resolve('old')),
    'a released singleton with dispose: false': (object, app) => {
      app.registerSingleton('old', () => object, { dispose: false }).resolve('old');
      return app.release('old');
    },
    'a singleton with dispose: false in a disposed container': async (object) =>
      (await new Container().registerSingleton('old', () => object, { dispose: false }).start()).dispose(),
  };

  it.each(Object.entries(FORMER_USES))('is disposed for each request after it was %s', async (_, use) => {
    const shared = counted();
    const app = new Container()[register]('conn', () => shared);
    await use(shared, app);
    expect(shared.disposals).toBe(0);

    for (const round of [1, 2, 3, 4]) {
      await app.withScope((scope) => scope.resolve('conn'));
      expect(shared.disposals).toBe(round);
    }
  });

  it.each([
    ['a bare list', (app, need) => app.registerSingleton('holder', (given) => ({ given }), [need])],
    ['an inject list', (app, need) => app.registerSingleton('holder', (given) => ({ given }), { inject: [need] })],
    [
      'an inject map',
      (app, need) => app.registerSingleton('holder', ({ given }) => [given], { inject: { given: need } }),
    ],
    ['a definition', (app, need) => app.register({ key: 'holder', provider: (deps) => deps, inject: { given: need } })],
  ])('is left open while it is a literal in %s', async (_, registerHolder) => {
    const shared = counted();
    const app = new Container()[register]('conn', () => shared);
    registerHolder(app, literal(shared));

    await app.withScope((scope) => scope.resolve('conn'));
    expect(shared.disposals).toBe(0);

    await app.remove('holder').withScope((scope) => scope.resolve('conn'));
    expect(shared.disposals).toBe(1);
  });

  it('is left open while any container still has it as a value', async () => {
    const shared = counted();
    const app = new Container()[register]('conn', () => shared);
    const lender = new Container().registerValue('conn', shared);
    const otherLender = new Container().registerValue('conn', shared);

    await lender.dispose();
    await app.withScope((scope) => scope.resolve('conn'));
    expect(shared.disposals).toBe(0);

    await otherLender.dispose();
    await app.withScope((scope) => scope.resolve('conn'));
    expect(shared.disposals).toBe(1);
  });
});
