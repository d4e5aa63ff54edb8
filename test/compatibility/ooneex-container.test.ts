// What users of @ooneex/container rely on.
import { readFileSync } from 'node:fs';
import { runInNewContext } from 'node:vm';
import { Container, token, type Resolver } from 'mortise-di';
import { expect, it } from 'vitest';

class Library {
  readonly titles = ['Emma'];
}

class Basket {
  readonly loans: string[] = [];
}

class Slip {
  printed = false;
}

it('has singleton, request and transient lifetimes', () => {
  const app = new Container().registerSingleton(Library).registerScoped(Basket).registerTransient(Slip);
  const [first, second] = [app.createScope(), app.createScope()];

  expect(first.resolve(Library)).toBe(second.resolve(Library));
  expect(first.resolve(Basket)).toBe(first.resolve(Basket));
  expect(first.resolve(Basket)).not.toBe(second.resolve(Basket));
  expect(first.resolve(Slip)).not.toBe(first.resolve(Slip));
});

it('holds constants under strings or symbols, tells what it has, and removes them', () => {
  const LOAN_DAYS = token<number>(Symbol('loan days'));
  const app = new Container().registerValue('branch', 'Harbour').registerValue(LOAN_DAYS, 21);
  expect([app.resolve('branch'), app.resolve(LOAN_DAYS) + 7]).toEqual(['Harbour', 28]);

  app.remove(LOAN_DAYS);
  expect([app.has('branch'), app.has(LOAN_DAYS)]).toEqual([true, false]);
});

it('resolves inside a constructor', () => {
  const app = new Container();
  class Desk {
    readonly library: Library;

    constructor() {
      this.library = app.resolve(Library);
    }
  }
  app.registerSingleton(Desk).registerSingleton(Library);

  expect(app.resolve(Desk).library).toBe(app.resolve(Library));
});

it('offers an interface for code that only reads', () => {
  const countTitles = (services: Resolver<{ library: Library }>): number => services.resolve('library').titles.length;

  expect(countTitles(new Container().registerSingleton('library', Library).registerValue('branch', 'Harbour'))).toBe(1);
});

it('runs on the language alone, with no global of any host', async () => {
  const bundle = readFileSync(new URL('../../dist/index.cjs', import.meta.url), 'utf8');
  const program = `
    new module.exports.Container()
      .registerSingleton('title', async () => 'Emma')
      .registerScoped('loan', ({ title }) => ({ title, dispose() {} }))
      .withScope(async (scope) => (await scope.resolveAsync('loan')).title)`;
  const exports = {};

  expect(await runInNewContext(`${bundle};${program}`, { exports, module: { exports } })).toBe('Emma');
});
