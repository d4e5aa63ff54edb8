import { Container } from 'mortise-di';
import { describe, expect, it } from 'vitest';
import { eachBuild, fromSource, withProvider } from '../support.js';

describe('a first parameter whose default is a number, a string or a boolean', () => {
  const literals = [
    '100',
    '0',
    '-1',
    '1.5',
    '.5',
    '1e3',
    '0xff',
    '60_000',
    "'eu'",
    '"a,b)"',
    '`eu`',
    "''",
    'true',
    'false',
    '!0',
    '!1',
  ];

  it.each(literals)('gets the default %s', (literal) => {
    const expected = fromSource(literal);
    for (const source of [
      `(max = ${literal}) => ({ max })`,
      `function create(max = ${literal}, other = {}) { return { max }; }`,
      `class { constructor(max /* limit */ = ${literal},) { this.max = max; } }`,
      `class extends (class { constructor(max = ${literal}) { this.max = max; } }) {}`,
    ]) {
      eachBuild(fromSource(source), ({ max }) => expect(max, source).toBe(expected));
    }
  });

  it('gets a default that is arithmetic on numbers', () => {
    eachBuild(fromSource('(ttl = 60 * 1000) => ttl'), (ttl) => expect(ttl).toBe(60_000));
  });

  it('gets it in a TypeScript parameter property, and is not opaque', () => {
    class Limiter {
      constructor(readonly max = 100) {}
    }
    eachBuild(Limiter, ({ max }) => expect(max).toBe(100));
    expect(withProvider(Limiter).validate()).toEqual([]);
  });

  it('gets it from invoke', () => {
    expect(new Container().invoke((max = 100) => max)).toBe(100);
  });

  it('gets what an inject list gives', () => {
    eachBuild(
      (port = 100) => port,
      (port) => expect(port).toBe(80),
      ['port'],
    );
  });
});

it.each(['{}', 'undefined', 'null', 'fallback', 'true_', '0 || fallback', "'a' && fallback"])(
  'a first parameter with the default %s still gets the deps object',
  (initial) => {
    const provider = fromSource(`(deps = ${initial}) => deps.port`, { fallback: {}, true_: {} });
    eachBuild(provider, (port) => expect(port).toBe(80));
  },
);
