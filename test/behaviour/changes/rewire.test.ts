import { Container, lazy, literal, optional, tagged } from 'mortise-di';
import { describe, expect, it } from 'vitest';
import { coldAndWarm, expectThrow, problemsOf } from '../support.js';

describe('rewire', () => {
  const base = () =>
    new Container().registerValue('config', 'real').registerValue('devConfig', 'dev').registerValue('port', 80);

  it.each([
    ['destructures', [({ config, port }) => [config, port]]],
    ['takes deps whole', [(deps) => [deps.config, deps.port]]],
    ['has a list', [(a, b) => [a, b], ['config', 'port']]],
    ['has a nested list', [(all) => all, [['config', 'port']]]],
    ['has a lazy in its list', [(a, b) => [a(), b], [lazy('config'), 'port']]],
  ])('redirects one consumer that %s', (_, consumer) => {
    const app = base()
      .registerTransient('one', ...consumer)
      .registerTransient('other', ...consumer);
    coldAndWarm(() => app.resolve('one'));
    expect(app.rewire('one', { config: 'devConfig' })).toBe(app);
    coldAndWarm(() =>
      expect(app.resolve(['one', 'other'])).toEqual([
        ['dev', 80],
        ['real', 80],
      ]),
    );
  });

  it('redirects a factory', () => {
    const app = base()
      .registerFactory('clients', ({ config }, id) => [config, id])
      .rewire('clients', { config: 'devConfig' });
    expect(app.resolve('clients').create(1)).toEqual(['dev', 1]);
  });

  it('adds up, the later map winning', () => {
    const app = base()
      .registerTransient('user', ({ config, port }) => [config, port])
      .rewire('user', { config: 'devConfig', port: literal(1) })
      .rewire('user', { port: literal(2) });
    expect(app.resolve('user')).toEqual(['dev', 2]);
  });

  it('edits a positional list, step by step', () => {
    const seen = [];
    const app = base()
      .registerSingleton('user', (...args) => args, ['config'])
      .rewire('user', (list) => (seen.push([...list]), [...list, 'port']))
      .rewire('user', (list) => (seen.push([...list]), [...list, literal(1)]));
    expect(app.resolve('user')).toEqual(['real', 80, 1]);
    expect(seen).toEqual([['config'], ['config', 'port']]);
  });

  it('does not let an edit in place reach a fork', () => {
    const app = base().registerTransient('user', (...args) => args, ['config']);
    expect(
      app
        .fork()
        .rewire('user', (list) => (list.push('port'), list))
        .resolve('user'),
    ).toEqual(['real', 80]);
    expect(app.resolve('user')).toEqual(['real']);
  });

  it('is what validate sees', () => {
    const app = base().registerSingleton('user', ({ ghost }) => ghost);
    expect(app.rewire('user', { ghost: 'port' }).validate()).toEqual([]);
    expect(problemsOf(app.rewire('user', { ghost: 'phantom' }))).toMatchObject([{ path: ['user', 'phantom'] }]);
  });

  it('redirects what init and decorators ask for', () => {
    const app = base()
      .registerTransient('user', () => [], { init: (seen, { config }) => void seen.push(config) })
      .decorate('user', (seen, { config }) => [...seen, config]);
    expect(app.rewire('user', { config: 'devConfig' }).resolve('user')).toEqual(['dev', 'dev']);
  });

  it('leaves literals and tags alone, and keeps an optional need optional', () => {
    const list = [literal('config'), tagged('config'), optional('config')];
    const rewired = (config) =>
      base()
        .registerTransient('user', (...args) => args, list)
        .rewire('user', { config })
        .resolve('user');
    expect(rewired('devConfig')).toEqual(['config', [], 'dev']);
    expect(rewired('ghost')).toEqual(['config', [], undefined]);
    expect(rewired(literal(1))).toEqual(['config', [], 1]);
  });

  it('redirects a class in a list by its name', () => {
    const app = base()
      .registerSingleton(Map)
      .registerTransient('user', (got) => got, [Map]);
    expect(app.rewire('user', { map: 'port' }).resolve('user')).toBe(80);
  });

  it('redirects an opaque provider again', () => {
    const app = base().registerTransient('user', (deps) => deps.config, { inject: { config: 'port' } });
    expect(app.rewire('user', { config: 'devConfig' }).resolve('user')).toBe('dev');
  });

  it('refuses to edit the list of a provider that destructures', () => {
    const app = base().registerTransient('user', ({ config }) => config);
    expectThrow(() => app.rewire('user', (list) => list), 'INVALID_ARGUMENT', ['user']);
    expect(app.resolve('user')).toBe('real');
  });

  it('takes no tag for a key', () => {
    const app = new Container().registerSingleton('api', (all) => all, [tagged('db'), [lazy('log')]]);
    expect(expectThrow(() => app.rewire('api', { db: 'other' }), 'INVALID_ARGUMENT').message).not.toContain(
      'same name',
    );
    expect(expectThrow(() => app.rewire('api', { bd: 'other' }), 'INVALID_ARGUMENT').message).not.toContain('mean');
  });
});
