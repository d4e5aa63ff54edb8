// What only generated code can get wrong. `npm run test:plans` runs every behaviour test through it as well.
import { execFileSync } from 'node:child_process';
import { Container, literal } from 'mortise-di';
import { compile } from 'mortise-di/compile';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { expectThrow, fromSource } from '../behaviour/support.js';

const OFTEN = 1100;

/** Resolves a key until it has generated code. Gives the last service, and the source of each generated function. */
function resolveOften(app, key, times = OFTEN) {
  const spy = vi.spyOn(globalThis, 'Function');
  let service;
  for (let i = 0; i < times; i++) service = app.createScope().resolve(key);
  const sources = spy.mock.calls.map((args) => args.at(-1));
  spy.mockRestore();
  return { service, sources };
}

afterEach(() => vi.restoreAllMocks());

const wire = (options?) =>
  new Container(options).registerScoped('db', () => 'db').registerTransient('repo', ({ db }) => ({ db }));

it('generates one function for a service that is built often, in forks too', () => {
  expect(resolveOften(wire({ compile }), 'repo', 10).sources).toEqual([]);
  for (const app of [wire({ compile }), wire({ compile }).fork()]) {
    expect(resolveOften(app, 'repo')).toEqual({ service: { db: 'db' }, sources: [expect.stringContaining('{ db: ')] });
  }
});

it('generates nothing without the option', () => {
  expect(resolveOften(wire(), 'repo').sources).toEqual([]);
});

it('sees a change that comes after the code was generated', () => {
  const app = wire({ compile });
  resolveOften(app, 'repo');
  expect(resolveOften(app.override('db', 'fake'), 'repo').service).toEqual({ db: 'fake' });
});

it.each([true, {}, () => {}, null])('refuses %o as the option', (option) => {
  expect(expectThrow(() => new Container({ compile: option }), 'INVALID_ARGUMENT').message).toMatch(
    /mortise-di\/compile/,
  );
});

describe("the user's text stays out of the source", () => {
  it.each([
    'a: globalThis.leaked = 1, b',
    '"+leaked+"',
    '*/ leaked /*',
    'leaked\n',
    'leaked\u2028',
    'léaked',
    '__proto__',
  ])('for the key %j', (key) => {
    const escaped = key.replace(/[^]/g, (letter) => `\\u{${letter.charCodeAt(0).toString(16)}}`);
    const provider = fromSource(`({ '${escaped}': value }) => value`);
    const app = new Container({ compile })
      .registerTransient(key, (text) => text, [literal('secret literal')])
      .registerTransient(`${key} consumer`, provider);
    const { service, sources } = resolveOften(app, `${key} consumer`);
    expect([service, sources.length, 'leaked' in globalThis]).toEqual(['secret literal', 1, false]);
    expect(sources[0]).not.toMatch(/aked|secret|consumer|__proto__/);
  });
});

it('changes nothing where code generation is forbidden, and tries only once', () => {
  const program = `
    import { Container } from '${new URL('../../dist/index.js', import.meta.url)}';
    import { compile } from '${new URL('../../dist/compile.js', import.meta.url)}';
    let attempts = 0;
    globalThis.Function = new Proxy(Function, { construct: (target, args) => (attempts++, new target(...args)) });
    const app = new Container({ compile }).registerTransient('a', () => 1).registerTransient('b', ({ a }) => a + 1);
    let sum = 0;
    for (let i = 0; i < 5000; i++) sum += app.resolve('a') + app.resolve('b');
    console.log(sum, attempts);`;
  const flags = ['--disallow-code-generation-from-strings', '--input-type=module', '--eval', program];
  expect(execFileSync(process.execPath, flags, { encoding: 'utf8', env: { NO_COLOR: '1' } })).toBe('15000 1\n');
});
