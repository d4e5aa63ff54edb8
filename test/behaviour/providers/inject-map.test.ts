import { Container, lazy, literal, optional, tagged } from 'mortise-di';
import { describe, expect, it } from 'vitest';
import { buildOnce, coldAndWarm, expectThrow } from '../support.js';

describe('an inject map', () => {
  const base = () =>
    new Container().registerValue('config', 'real').registerValue('devConfig', 'dev').registerValue('port', 80);
  const inject = { config: 'devConfig' };

  it('redirects a name for that provider alone', () => {
    const app = base()
      .registerTransient('inner', ({ config }) => config)
      .registerTransient('outer', ({ config, port, inner }) => [config, port, inner], { inject });
    coldAndWarm(() => expect(app.resolve('outer')).toEqual(['dev', 80, 'real']));
  });

  it('redirects for an opaque provider, late reads included', () => {
    const app = base().registerTransient('keeper', (deps) => () => [deps.config, deps.port], { inject });
    coldAndWarm(() => expect(app.resolve('keeper')()).toEqual(['dev', 80]));
  });

  it('takes any dependency, and needs no registration of the name itself', () => {
    const app = base().registerTransient('user', ({ a, b, c, d }) => [a, b, c(), d], {
      inject: { a: literal('port'), b: optional('ghost'), c: lazy('port'), d: ['port', { port: 'port' }] },
    });
    expect(app.validate()).toEqual([]);
    coldAndWarm(() => expect(app.resolve('user')).toEqual(['port', undefined, 80, [80, { port: 80 }]]));
  });

  it('keeps a name with a default optional', () => {
    const app = base().registerTransient('user', ({ a = 1, b = 2 }) => [a, b], { inject: { a: 'ghost', b: 'port' } });
    expect(app.resolve('user')).toEqual([1, 80]);
  });

  it('swaps two names without chaining', () => {
    const app = base().registerTransient('user', ({ config, port }) => [config, port], {
      inject: { config: 'port', port: 'config' },
    });
    expect(app.resolve('user')).toEqual([80, 'real']);
  });

  it('settles an async service that it names for an opaque provider', async () => {
    const app = new Container()
      .registerSingleton('db', async () => 'connected')
      .registerSingleton('repo', (deps) => deps.store, { inject: { store: 'db' } });
    expect(await app.resolveAsync('repo')).toBe('connected');
  });

  it('refuses a name that a readable provider does not take', () => {
    const app = base();
    const register = () => app.registerSingleton('user', ({ config }) => config, { inject: { cnofig: 'devConfig' } });
    expect(expectThrow(register, 'INVALID_ARGUMENT').message).toContain('cnofig');
    expect(app.has('user')).toBe(false);
  });
});

describe('a redirect', () => {
  const wiring = () => new Container().registerValue('port', 80, { tags: ['ports'] }).registerValue('other', 81);

  it('of a name with a default may be to a helper', () => {
    expect(buildOnce(({ get = 1 }) => get(), { inject: { get: lazy('port') } })).toBe(80);
  });

  it('of an optional key may be to a group, and of a lazy one stays lazy', () => {
    const app = wiring().registerSingleton('api', (a, b) => [a, b()], [optional('port'), lazy('port')]);
    expect(app.rewire('api', { port: ['other'] }).resolve('api')).toEqual([[81], [81]]);
  });

  it('leaves a tag of the same name', () => {
    const app = wiring().registerSingleton('api', (...all) => all, [tagged('ports'), 'ports']);
    expect(app.rewire('api', { ports: 'other' }).resolve('api')).toEqual([[80], 81]);
  });

  it('keeps a name of an opaque provider lazy', () => {
    const app = wiring().registerSingleton('api', (deps) => deps.get(), { inject: { get: lazy('port') } });
    expect(app.rewire('api', { get: 'other' }).resolve('api')).toBe(81);
  });

  it('of a list is refused for an alias and for a value', () => {
    const app = wiring().registerAlias('alias', 'port');
    for (const key of ['alias', 'port']) expectThrow(() => app.rewire(key, (list) => list), 'INVALID_ARGUMENT', [key]);
  });
});
