import { AsyncLocalStorage } from 'node:async_hooks';
import { ambient, Container, literal, optional } from 'mortise-di';
import { describe, expect, it } from 'vitest';
import { expectRejection, fromSource } from '../support.js';

const errorsOf = (container) =>
  container
    .validate()
    .filter(({ severity }) => severity === 'error')
    .map(({ code }) => code);

const withMailer = (app) => app.registerSingleton('mailer', () => 'real mailer');
const withLogger = (need) => (app) =>
  app.declareScoped('user').registerSingleton('logger', (user) => ({ user }), [need]);
const withClock = (source, options?) => (app) => app.registerSingleton('clock', fromSource(source), options);

// Each is legal, and almost always wrong: its code, its wiring, a key that still resolves, and a part of the remedy.
const MISTAKES = {
  'an override of a key that nothing registers': [
    'UNUSED_OVERRIDE',
    (app) => withMailer(app).override('mailr', 'fake'),
    'mailer',
    /"mailer"/,
  ],
  'ambient with no context': ['SCOPE_REQUIRED', withLogger(ambient('user')), 'logger', /context/],
  'ambient(optional()) with no context': ['SCOPE_REQUIRED', withLogger(ambient(optional('user'))), 'logger', /context/],
  'ambient inside a group with no context': [
    'SCOPE_REQUIRED',
    withLogger({ get: ambient('user') }),
    'logger',
    /context/,
  ],
  "a function's first parameter with a default": [
    'PARAMETER_MISMATCH',
    withClock('(now = Date.now) => ({ now })'),
    'clock',
    /\[\]/,
  ],
  "a constructor's first parameter with a default": [
    'PARAMETER_MISMATCH',
    withClock('class { constructor(options = {}) { this.options = options; } }'),
    'clock',
    /\[\]/,
  ],
};

it('returns the container, and may be called again', () => {
  const app = new Container();
  expect(app.strict().strict()).toBe(app);
});

describe.each(Object.entries(MISTAKES))('%s', (_, [code, wire, key, remedy]) => {
  it('is no error without strict()', async () => {
    const app = wire(new Container());
    expect(errorsOf(app)).toEqual([]);
    await app.start();
  });

  it('is an error of validate() and start(), whether strict() comes first or last', async () => {
    for (const app of [wire(new Container().strict()), wire(new Container()).strict()]) {
      expect(app.validate()).toMatchObject([{ code, severity: 'error', message: expect.stringMatching(remedy) }]);
      expect((await expectRejection(app.start(), 'INVALID_GRAPH')).errors).toMatchObject([{ code }]);
    }
  });

  it('is not checked by resolve', () => {
    expect(wire(new Container().strict()).resolve(key)).toBeDefined();
  });

  it('is an error in a fork and in a scope', () => {
    expect(errorsOf(wire(new Container().strict().fork()))).toEqual([code]);
    expect(errorsOf(wire(new Container().strict().createScope().createScope()))).toEqual([code]);
  });

  it('is no error in the original of a strict fork, nor in the parent of a strict scope', () => {
    const app = wire(new Container());

    expect([app.fork().strict(), app.createScope().strict()].map(errorsOf)).toEqual([[code], [code]]);
    expect(errorsOf(app)).toEqual([]);
  });

  it('is no error in the importer of a strict module', () => {
    expect(errorsOf(wire(new Container().import(new Container().strict())))).toEqual([]);
  });
});

describe('a strict importer', () => {
  it('covers the services of a module that is not strict', () => {
    const module = withClock('(now = Date.now) => ({ now })')(new Container());
    expect(new Container().strict().import(module).validate()).toMatchObject([
      { code: 'PARAMETER_MISMATCH', key: 'clock' },
    ]);
  });

  it("reports ambient in a module whose context it didn't get", () => {
    const module = withLogger(ambient('user'))(new Container({ context: new AsyncLocalStorage() }).strict());

    expect(errorsOf(module)).toEqual([]);
    expect(errorsOf(new Container().strict().import(module))).toEqual(['SCOPE_REQUIRED']);
    expect(errorsOf(new Container({ context: new AsyncLocalStorage() }).strict().import(module))).toEqual([]);
  });
});

describe('strict() allows', () => {
  const strict = () => new Container().strict();

  it('an override whose key is registered later, or that was lifted', () => {
    expect(withMailer(strict().override('mailer', 'fake')).validate()).toEqual([]);
    expect(strict().override('mailr', 'fake').restore().validate()).toEqual([]);
  });

  it("an override of a scope value, of a class by its name, and of a parent's key", () => {
    class Mailer {}
    const app = strict().declareScoped('user').registerSingleton(Mailer);

    expect(app.fork().override('user', 'ada').override('mailer', {}).validate()).toEqual([]);
    expect(app.createScope().override(Mailer, {}).validate()).toEqual([]);
  });

  it.each([
    ['a number as a default', '(max = 100) => max'],
    ['a string as a default', "(unit = 'ms') => unit"],
    ['a boolean as a default', '(utc = true) => utc'],
    ['a destructuring with a default', '({ zone = "utc" } = {}) => zone'],
    ['a deps object with no default', '(deps) => ({ deps })'],
    ['an empty inject list', '(now = Date.now) => now', []],
    ['an inject list', '(now = Date.now) => now', [literal(() => 0)]],
    ['checkNames: false', '(now = Date.now) => ({ now })', { checkNames: false }],
  ])('%s', (_, source, options?) => {
    expect(withClock(source, options)(strict()).validate()).toEqual([]);
  });

  it('a mistake in a provider that is overridden', () => {
    expect(withClock('(now = Date.now) => now')(strict()).override('clock', 0).validate()).toEqual([]);
  });
});
