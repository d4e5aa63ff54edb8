import { AsyncLocalStorage } from 'node:async_hooks';
import { ambient, Container, lazy, literal, optional, tagged } from 'mortise-di';
import { describe, expect, it } from 'vitest';
import { expectRejection, fromSource, ledger, LIFETIMES, problemsOf } from '../support.js';

const error = (code, ...path) => ({ code, severity: 'error', key: path.at(-1), path });

describe('validate', () => {
  it('finds nothing wrong with a sound graph, and builds nothing', () => {
    const { built, make } = ledger();
    const app = new Container()
      .declareScoped('user')
      .registerSingleton('db', async ({ container, retries = 3 }) => make('db'))
      .registerSingleton('opaque', (deps) => deps.ghost)
      .registerTransient('page', ({ user, db }) => make('page'))
      .registerScoped('api', (...all) => make('api'), [
        'page',
        optional('ghost'),
        tagged('none'),
        literal('ghost'),
        lazy('api'),
      ]);
    expect([app.validate(), built]).toEqual([[], []]);
  });

  it.each([
    ...LIFETIMES.map((method) => [method, (app) => app[method]('user', ({ ghost }) => ghost)]),
    ['a list', (app) => app.registerSingleton('user', (got) => got, [{ nested: ['ghost'] }])],
    ['a map', (app) => app.registerSingleton('user', (deps) => deps, { inject: { name: 'ghost' } })],
    ['lazy', (app) => app.registerSingleton('user', (got) => got, [lazy('ghost')])],
    ['an alias', (app) => app.registerAlias('user', 'ghost')],
    ['a factory', (app) => app.registerFactory('user', ({ ghost }, id) => id)],
    ['init', (app) => app.registerSingleton('user', () => 1, { init: (_, { ghost }) => ghost })],
    ['a decorator', (app) => app.registerSingleton('user', () => 1).decorate('user', (_, { ghost }) => ghost)],
  ])('finds a key that is missing from %s', (_, register) => {
    const app = register(new Container({ context: new AsyncLocalStorage() }));
    expect(problemsOf(app)).toEqual([error('MISSING_KEY', 'user', 'ghost')]);
  });

  it('lets ambient name a key that is optional or scoped', () => {
    const app = new Container({ context: new AsyncLocalStorage() })
      .registerScoped('tx', ({ logger }) => logger)
      .registerSingleton('logger', (a, b) => 1, [ambient('tx'), ambient(optional('ghost'))]);
    expect(app.validate()).toEqual([]);
  });

  it('returns every problem once, with a message', () => {
    const app = new Container()
      .registerValue('config', 1)
      .registerSingleton('top', ({ lacking, a }) => 1)
      .registerSingleton('lacking', ({ cnofig, ghost }) => 1)
      .registerSingleton('a', ({ b }) => b)
      .registerSingleton('b', ({ a }) => a)
      .registerTransient('self', ({ self }) => self);
    const problems = app.validate();
    expect(problems.map(({ code, key }) => `${code} ${key}`).sort()).toEqual([
      'CIRCULAR_DEPENDENCY a',
      'CIRCULAR_DEPENDENCY self',
      'MISSING_KEY cnofig',
      'MISSING_KEY ghost',
    ]);
    expect(problems.find(({ key }) => key === 'a').path.slice(-3)).toEqual(['a', 'b', 'a']);
    expect(problems.find(({ key }) => key === 'cnofig').message).toContain('config');
    expect(Object.keys(problems[0]).sort()).toEqual(['code', 'key', 'message', 'path', 'severity']);
  });

  it('blames the singleton that holds the captive, for each that does', () => {
    const app = new Container()
      .registerScoped('cart', () => 1)
      .registerTransient('helper', ({ cart }) => cart)
      .registerSingleton('above', ({ first }) => first)
      .registerSingleton('first', ({ helper }) => helper)
      .registerSingleton('second', ({ helper }) => helper);
    expect(problemsOf(app)).toEqual(
      ['first', 'second'].map((name) => error('CAPTIVE_DEPENDENCY', name, 'helper', 'cart')),
    );
  });

  it('warns of an override of nothing', () => {
    const app = new Container().registerValue('mailer', 1).override('mailre', 2);
    expect(problemsOf(app)).toEqual([
      { code: 'UNUSED_OVERRIDE', severity: 'warning', key: 'mailre', path: ['mailre'] },
    ]);
    expect(app.validate()[0].message).toContain('mailer');
    expect(app.registerValue('mailre', 3).validate()).toEqual([]);
  });

  it('in a scope judges each service by the container that would build it', () => {
    const app = new Container()
      .registerScoped('page', ({ theme }) => theme)
      .registerSingleton('site', ({ theme }) => theme);
    expect(problemsOf(app.createScope().registerValue('theme', 1))).toEqual([error('MISSING_KEY', 'site', 'theme')]);
  });

  const codesOf = (app) => app.validate().map(({ code }) => code);
  const wiring = () => new Container().registerValue('url', 1).registerValue('port', 2);

  it.each([
    ['optional', optional('api')],
    ['tagged', tagged('all')],
  ])('finds a cycle through %s', (_, need) => {
    const app = new Container().registerSingleton('api', () => 1, { inject: [need], tags: ['all'] });
    expect(codesOf(app)).toEqual(['CIRCULAR_DEPENDENCY']);
  });

  it('names the shortest cycle', () => {
    const app = new Container()
      .registerSingleton('a', ({ b, c }) => 1)
      .registerSingleton('b', ({ c }) => 1)
      .registerSingleton('c', ({ a }) => 1);
    expect(app.validate()[0].path).toEqual(['a', 'c', 'a']);
  });

  it('names the shortest way to a captive', () => {
    const app = new Container()
      .declareScoped('user')
      .registerTransient('far', ({ user }) => 1)
      .registerTransient('near', ({ user, far }) => 1)
      .registerSingleton('api', ({ near }) => 1);
    expect(app.validate()[0].path).toEqual(['api', 'near', 'user']);
  });

  it('gives the nearest name for only the first fifty unknown keys', () => {
    const app = wiring();
    for (let i = 0; i < 51; i++) app.registerAlias(Symbol(), 'prot');
    const remedies = app.validate().map(({ message }) => message.split('). ')[1]);
    expect(remedies.slice(49)).toEqual([
      'Did you mean "port"? Register it, or correct the key.',
      'Register it, or correct the key.',
    ]);
  });

  it('holds a parameter against the description of a symbol', () => {
    const [user, host] = [Symbol('user'), Symbol('host')];
    const app = wiring().registerValue(user, 1).registerValue(host, 2);
    expect(codesOf(app.registerSingleton('api', (user, other) => 1, [host, user]))).toEqual(['PARAMETER_MISMATCH']);
  });

  it('holds a parameter of three letters against the keys', () => {
    expect(codesOf(wiring().registerSingleton('api', (url) => 1))).toEqual(['PARAMETER_MISMATCH']);
  });

  it.each([
    ["a factory's parameter", (app) => app.registerFactory('api', (port) => 1)],
    ['the first of two parameters', (app) => app.registerSingleton('api', (port, retries = 1) => 1)],
    ['a bound function', (app) => app.registerSingleton('api', ((port) => 1).bind(undefined))],
    [
      'a list that is rewired crosswise',
      (app) =>
        app.registerSingleton('api', (url, port) => 1, ['url', 'port']).rewire('api', { url: 'port', port: 'url' }),
    ],
  ])('finds no fault in %s', (_, wire) => {
    expect(wire(wiring()).validate()).toEqual([]);
  });
});

describe('parameter names', () => {
  class UserRepo {}
  const wire = (source, options?) =>
    new Container()
      .registerValue('config', 1)
      .registerValue('mailer', 2)
      .registerValue('db', 3)
      .registerValue('io', 4)
      .registerSingleton(UserRepo)
      .registerSingleton('signup', fromSource(source), options);

  it.each([
    ['(config, mailer) => 1', ['mailer', 'config']],
    ['class { constructor(config, mailer) {} }', ['mailer', 'config']],
    ['class extends (class { constructor(config, mailer) {} }) {}', ['mailer', 'config']],
    ['(CONFIG, other) => 1', ['mailer', 'config']],
    ['(userRepo, other) => 1', ['mailer', UserRepo]],
    ['(config, other) => 1', ['mailer', optional('config')]],
    ['(config) => 1', undefined],
    ['(Config) => 1', undefined],
    ['class { constructor(userRepo) {} }', undefined],
    ['(container) => 1', undefined],
  ])('contradict the wiring in %s with %o', async (source, inject) => {
    const problems = wire(source, inject).validate();
    expect(new Set(problems.map(({ code, severity, path }) => `${code} ${severity} ${path[0]}`))).toEqual(
      new Set(['PARAMETER_MISMATCH error signup']),
    );
    await expectRejection(wire(source, inject).start(), 'INVALID_GRAPH');
    expect(wire(source, { ...(inject && { inject }), checkNames: false }).validate()).toEqual([]);
  });

  it.each([
    ['(config, mailer) => 1', ['config', 'mailer']],
    ['(settings, sender) => 1', ['mailer', 'config']],
    ['(config) => 1', ['mailer']],
    ['(config, other) => 1', ['config', 'config']],
    ['(config, other) => 1', ['mailer', literal('config')]],
    ['(db, io) => 1', ['io', 'db']],
    ['(db) => 1', undefined],
    ['(deps) => 1', undefined],
    ['class extends (function Old(config) {}) {}', undefined],
    ['class extends (function Old(config, mailer) {}) {}', ['mailer', 'config']],
  ])('are no fault in %s with %o', (source, inject) => {
    expect(wire(source, inject).validate()).toEqual([]);
  });
});
