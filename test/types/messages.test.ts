import { beforeAll, expect, it } from 'vitest';
import { cases, compare, compile, rootCompiler } from './compile.js';

let differences;
beforeAll(async () => {
  differences = compare(await compile(rootCompiler, cases));
}, 120_000);

it.each(Object.keys(cases))('%s gives the messages that it states, and no others', (name) => {
  expect(differences[name]).toEqual([]);
});

it('finds no error in the declarations themselves', () => {
  expect(differences.elsewhere).toEqual([]);
});

it('notices an error that is absent, one with other words and one that is not expected', () => {
  const absent = compare('')['async.ts'];
  expect(absent[0]).toMatch(/should say 'db' is async.*but says: nothing/);
  const line = /\((\d+)\)/.exec(absent[0])[1];
  expect(compare(`async.ts(${line},1): error TS1: Other words.`)['async.ts'][0]).toMatch(/but says: .*Other words/);
  expect(compare('shop.ts(1,1): error TS1: Unexpected.')['shop.ts']).toHaveLength(1);
  expect(compare('error TS5023: Unknown option.').elsewhere).toHaveLength(1);
});

it("gives a start hook the DOM's own AbortSignal", async () => {
  const program = `
    import { Container } from 'mortise-di';
    new Container().registerSingleton('url', () => '', { start: (url, { signal }) => fetch(url, { signal }) });`;
  expect(await compile(rootCompiler, { 'main.ts': program }, { lib: ['es2022', 'dom'], skipLibCheck: true })).toBe('');
}, 120_000);
