import { Container, lazy } from 'mortise-di';
import { describe, expect, it } from 'vitest';
import { coldAndWarmAsync, gate, ledger } from '../support.js';

// Each is a singleton `hub`, whose `open()` asks for a new `conn` long after the singleton was built.
const HUBS = {
  'its container': [({ container }) => ({ open: () => container.resolve('conn') })],
  'its container, with an array of keys': [({ container }) => ({ open: () => container.resolve(['conn'])[0] })],
  'a lazy function': [(conn) => ({ open: conn }), [lazy('conn')]],
  'its deps object': [(deps) => ({ open: () => deps.conn })],
  'an alias': [({ container }) => ({ open: () => container.resolve('link') })],
  'another transient': [({ container }) => ({ open: () => container.resolve('session').conn })],
};

const withHub = (make, hub) =>
  new Container()
    .registerTransient('conn', () => make('conn'))
    .registerAlias('link', 'conn')
    .registerTransient('session', ({ conn }) => ({ conn }))
    .registerSingleton('hub', ...hub);

describe.each(Object.entries(HUBS))('a transient that a built singleton asks for through %s', (_, hub) => {
  it.each(['registerScoped', 'registerTransient'])(
    'outlives the request whose %s provider was running',
    async (register) => {
      const { built, released, make } = ledger();
      const app = await withHub(make, hub)
        [register]('repo', ({ hub }) => ({ conn: hub.open() }))
        .start();

      await coldAndWarmAsync(() => app.withScope((scope) => scope.resolve('repo')));

      expect(built).toHaveLength(4);
      expect(released).toEqual([]);
    },
  );

  it('outlives a request of another container', async () => {
    const { built, released, make } = ledger();
    const shared = (await withHub(make, hub).start()).resolve('hub');
    const other = new Container().registerScoped('repo', () => ({ conn: shared.open() }));

    await coldAndWarmAsync(() => other.withScope((scope) => scope.resolve('repo')));
    await other.dispose();

    expect(built).toHaveLength(4);
    expect(released).toEqual([]);
  });

  it('outlives a request that asked for it in an init hook, a decorator or an async provider', async () => {
    const { built, released, make } = ledger();
    const app = await withHub(make, hub)
      .registerScoped('repo', async ({ hub }) => ({ hub, conn: hub.open() }), { init: (repo) => repo.hub.open() })
      .decorate('repo', (repo) => ({ conn: repo.hub.open() }))
      .start();

    await app.withScope((scope) => scope.resolveAsync('repo'));

    expect(built).toHaveLength(3);
    expect(released).toEqual([]);
  });
});

it("doesn't give a request the transient that a tenant's singleton asks its own scope for", async () => {
  const { released, make } = ledger();
  const tenant = new Container()
    .registerTransient('conn', () => make('conn'))
    .registerScoped('repo', ({ hub }) => ({ conn: hub.open() }))
    .createScope()
    .registerSingleton('hub', ...HUBS['its container']);
  tenant.resolve('hub');

  await tenant.withScope((request) => request.resolve('repo'));

  expect(released).toEqual([]);
});

it("disposes with the request a transient that the request's provider asks its own container for", async () => {
  const { built, released, make } = ledger();
  const app = await withHub(make, HUBS['its container'])
    .registerScoped('repo', ({ container }) => ({ conn: container.resolve('conn') }))
    .start();

  await coldAndWarmAsync(() => app.withScope((scope) => scope.resolve('repo')));

  expect(built).toHaveLength(4);
  expect(released).toEqual(built);
});

it('disposes with the root a transient that a singleton asks for while a request is building it', async () => {
  const { released, make } = ledger();
  const request = gate();
  const app = withHub(make, [({ container }) => ({ conn: container.resolve('conn') })]);

  const served = app.withScope((scope) => (scope.resolve('hub'), request.promise));
  request.open();
  await served;
  expect(released).toEqual([]);

  await app.dispose();
  expect(released).toEqual(['conn1']);
});
