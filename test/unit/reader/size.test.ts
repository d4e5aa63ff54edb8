import { describe, expect, it } from 'vitest';
import { readSource } from '../../../src/providers/read-source.js';

// Quadratic work on a megabyte is some 10^11 steps: these pass by finishing at all.
const fill = (text: string) => text.repeat(Math.ceil(2 ** 20 / text.length));
const nest = (open: string, close: string) => fill(open) + '0' + close.repeat(fill(open).length / open.length);
const names = (source: string) => readSource(source).parameters?.[0].pattern?.names.map(({ name }) => name);

describe('a megabyte of valid source is read', () => {
  it.each([
    ['methods', fill('m(a) { return a / 2; }\n')],
    ['fields that mention the constructor', fill('x = a.constructor()\n')],
    ['parentheses', `x = ${nest('(', ')')};`],
    ['templates', `x = ${nest('`${', '}`')};`],
    ['inner classes', `x = ${nest('class { y = ', '}')};`],
    ['one string', `x = "${fill('\\"')}";`],
    ['one template', `x = \`${fill('$\\`')}\`;`],
    ['one regex', `x = /${fill('[/]\\/')}/;`],
    ['divisions', `x = ${fill('a / ')} a;`],
    ['one number', `x = ${fill('1')};`],
    ['one name', `${fill('é')};`],
    ['comments', fill('/* * / */ // /*\n')],
    ['spaces', fill(' ')],
  ])('with %s before the constructor', (_, members) => {
    expect(names(`class { ${members} constructor({ db }) {} }`)).toEqual(['db']);
  });

  it('in what a class extends', () => {
    expect(names(`class extends ${nest('class extends ', ' {}')} { constructor({ db }) {} }`)).toEqual(['db']);
  });

  it('in a nested pattern', () => {
    expect(names(`({ db: ${nest('{ a: ', '}').replace('0', 'a')} }) => 0`)).toEqual(['db']);
  });

  it('in a pattern of 150,000 names', () => {
    const keys = Array.from({ length: 150_000 }, (_, index) => `k${index}`);
    expect(names(`({ ${keys} }) => 0`)?.join()).toBe(keys.join());
  });

  it('in a constructor that forwards', () => {
    const source = `class extends B { constructor(deps) { super(deps); ${fill('super.deps = this.deps; ')} } }`;
    expect(readSource(source).forwards).toBe(true);
  });

  it('in a function that looks native at first', () => {
    expect(readSource(`function ${fill(' ')}(${fill(' ')}) {${fill(' ')}[native] }`).form).toBe('function');
  });
});

describe('a megabyte of broken source is unreadable', () => {
  it.each(['(', '/*', 'a /* ', '/[', '"\\', '`${', '`\\', '\\u{', '\\u{a', '1_', '00', '\n-->', '<!--'])(
    'made of %j',
    (text) => {
      expect(readSource(`class { x = ${fill(text)} constructor(`)).toMatchObject({
        form: 'class',
        parameters: undefined,
      });
    },
  );
});

it("reads an arrow's parameters whatever its body holds", () => {
  expect(names(`({ db }) => { ${fill('"')}`)).toEqual(['db']);
});

it("reads a class's constructor whatever comes after it", () => {
  expect(names(`class { constructor({ db }) { arguments } ${fill('`(')}`)).toEqual(['db']);
});
