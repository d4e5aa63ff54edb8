import { runInNewContext } from 'node:vm';
import { Container, optional } from 'mortise-di';
import { describe, expect, it } from 'vitest';
import { didYouMean } from '../../src/nearest.js';
import { expectThrow } from './support.js';

class Db {}

it('derives no other name from a class that starts in lower case', () => {
  expect(Object.keys(new Container().registerSingleton(class iPhone {}).export())).toEqual(['iPhone']);
});

it('lists a class once, by its lower-camel name', () => {
  expect(Object.keys(new Container().registerSingleton(Db).export())).toEqual(['db']);
});

it('takes a plain object of another realm', () => {
  expect(new Container().registerValue('db', 1).resolve(runInNewContext('({ store: "db" })'))).toEqual({ store: 1 });
});

describe('an override of a class', () => {
  it('answers to its names, though nothing registers it', () => {
    const app = new Container().override('other', 0).override(Db, 'fake');
    expect(app.resolve(['db', 'Db'])).toEqual(['fake', 'fake']);
  });

  it('leaves an explicit key of its name alone', () => {
    expect(new Container().registerValue('db', 'explicit').override(Db, 'fake').resolve('db')).toBe('explicit');
  });

  it('yields its name to an override of that name', () => {
    expect(new Container().override(Db, 'class').override('db', 'name').resolve('db')).toBe('name');
  });

  it('is not made by an override of an explicit key of its name', () => {
    const app = new Container().registerSingleton(Db).registerValue('db', 'explicit').override('db', 'fake');
    expect(app.resolve([Db, 'db'])).toEqual([expect.any(Db), 'fake']);
  });
});

describe('the nearest name', () => {
  it.each([
    ['mailer', 'maixyz'],
    ['mailer', 'mai'],
    ['db', 'bd'],
    ['abcdef', 'badcfe'],
    ['k'.repeat(60), 'k'.repeat(200)],
  ])('of %s may be %s', (key, known) => {
    expect(didYouMean(key, [known])).toMatch(/^Did you mean/);
  });

  it.each([
    ['mailer', 'mawxyz'],
    ['db', 'xy'],
    ['abc', 'bax'],
  ])('of %s is not %s', (key, known) => {
    expect(didYouMean(key, [known])).toBe('');
  });
});

it('takes an alias that leads to a group, or to nothing, for no scope value', () => {
  const app = new Container().registerValue('db', 1).registerAlias('store', 'db').registerAlias('log', 'ghost');
  expect(app.rewire('store', { db: ['db'] }).resolve(optional('store'))).toEqual([1]);
  expectThrow(() => app.resolve(optional('log')), 'MISSING_KEY', ['log', 'ghost']);
});

it('keeps a name unshared when its class is replaced', () => {
  const app = new Container().registerSingleton(Db);
  app.resolve('db');
  expect(app.registerSingleton(Db, () => 'new', { replace: true }).resolve('db')).toBe('new');
});

it('keeps the capitals inside a class name that starts in lower case', () => {
  expect(Object.keys(new Container().registerSingleton(class toJSONText {}).export())).toEqual(['toJSONText']);
});
