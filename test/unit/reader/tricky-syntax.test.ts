import { describe, expect, it } from 'vitest';
import { readSource } from '../../../src/providers/read-source.js';

const namesOf = (source) => readSource(source).parameters?.map(({ name }) => name);

describe('the reader finds both parameters around', () => {
  it.each([
    // Slashes
    '() => { if (a) {} /}/.test(a) }',
    '(a)\n/ 2 + ")/"',
    '\n/[)]/',
    'a / 2 + ")/"',
    '() => { for (var async of []) a }',
    'returned / 2 + ")/"',
    'begin / 2 + ")/"',
    'offset / 2 + ")/"',
    'proof / 2 + ")/"',
    'format(a) / 2 + ")/"',
    'motif(a) / 2 + ")/"',
    '/a/ / 2 + ")/"',
    '/a/gi / 2 + ")/"',
    '/[a\\]/)]/',
    '/\\/)/',
    // Numbers, after which a dot doesn't make a property of `in`
    '10. in /[)]/',
    '1_0. in /[)]/',
    '1.5.in / 2 + ")/"',
    '.5.in / 2 + ")/"',
    '1e+5.in / 2 + ")/"',
    '1.25e-10.in / 2 + ")/"',
    '1.2_5E+1.in / 2 + ")/"',
    '017.in / 2 + ")/"',
    '0x1f.in / 2 + ")/"',
    // Strings, templates and comments
    '"\\")" + "a\\\n)"',
    "'\\')' + 'a\\\n)'",
    '`\\`)$ $a \\${)`',
    '`${a}` / 2 + ")/"',
    'a /** ) * / **/ /* ) */ // )\n // )\n',
    'a\n  /* a */ --> )\n --> )\n',
    'a--\n',
  ])('%j', (value) => {
    expect(namesOf(`(x = ${value}, y) => 1`)).toEqual(['x', 'y']);
  });
});

it('gives up on a slash that starts a line after a name', () => {
  expect(namesOf('(x = a\n/ 2 + "/", y) => 1')).toBeUndefined();
});

it.each([
  ['100', '100'],
  ['0x10', '16'],
  ['"it\'s"', "it's"],
  ['"\\u{41}\\u0042\\x43"', 'ABC'],
  ['a\\u{62}c', 'abc'],
])('reads the key %s', (key, name) => {
  expect(readSource(`({ ${key}: x }) => 1`).parameters[0].pattern.names).toEqual([{ name, optional: false }]);
});

it.each([
  'class renew { constructor(x) {} }',
  'class news { constructor(x) {} }',
  'class { getter\nconstructor(x) {} }',
  'class { offset\nconstructor(x) {} }',
])('finds the constructor of %j', (source) => {
  expect(namesOf(source)).toEqual(['x']);
});

it.each([
  ['function Map(a, b) { [native code] }', 'native'],
  ['function Map(){[native code]}', 'native'],
  ['function Map( )  {  [  native  code  ]  }  ', 'native'],
  ['() => function f() { [native code] }', 'callable'],
  ['function f() { [native code] }.bind', 'function'],
])('takes %j for %s', (source, form) => {
  expect(readSource(source).form).toBe(form);
});
