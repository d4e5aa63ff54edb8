import * as mortise from 'mortise-di';
import { Container, token } from 'mortise-di';
import { describe, expect, it } from 'vitest';
import { expectThrow, fromSource, problemsOf } from '../support.js';

class Db {}

it('exports ten values and no more', () => {
  expect(Object.keys(mortise).sort()).toEqual(
    'Container ContainerError ambient isolate lazy literal optional tagged toMermaid token'.split(' '),
  );
});

describe('keys', () => {
  const awkward = ['__proto__', 'constructor', 'toString', 'hasOwnProperty', 'valueOf', ' ', '0', 'a.b', '名前'];

  it.each(awkward)('treats %j as any other string', (key) => {
    const app = new Container();
    expect(app.has(key)).toBe(false);
    expectThrow(() => app.resolve(key), 'MISSING_KEY', [key]);

    const value = { found: true };
    app.registerValue(key, value).registerTransient('user', (got) => got, [key]);
    expect(app.resolve(key)).toBe(value);
    expect(app.resolve('user')).toBe(value);
    expect(app.export()[key]).toBe(value);
    expect(app.keys()).toEqual([key, 'user']);
    expect(app.fork().createScope().resolve(key)).toBe(value);
  });

  it.each(awkward)('takes %j as the name of a scope value', (key) => {
    const app = new Container().declareScoped(key);
    expect(app.createScope({ [key]: 1 }).resolve(key)).toBe(1);
    expectThrow(() => app.createScope({}).resolve(key), 'MISSING_SCOPE_VALUE', [key]);
  });

  it('destructures services named after members of Object.prototype', () => {
    const app = new Container()
      .registerValue('__proto__', 1)
      .registerValue('constructor', 2)
      .registerValue('toString', 3)
      .registerTransient('all', ({ __proto__: a, constructor: b, toString: c }) => [a, b, c]);
    expect([app.resolve('all'), app.resolve('all'), app.resolve('all')]).toEqual(Array(3).fill([1, 2, 3]));
  });

  it('keeps apart two symbols and a string of one description', () => {
    const [first, second] = [Symbol('db'), Symbol('db')];
    const app = new Container().registerValue(first, 1).registerValue(second, 2).registerValue('db', 3);
    expect(app.resolve([first, second, 'db'])).toEqual([1, 2, 3]);
    expect(app.keys()).toEqual([first, second, 'db']);
    expect(app.export()[first]).toBe(1);
  });

  it('names a missing symbol by its description', () => {
    const error = expectThrow(() => new Container().resolve(Symbol('pool')), 'MISSING_KEY');
    expect(error.key).toContain('pool');
    expect(error.path).toEqual([error.key]);
  });

  it('takes an abstract class as the key of its implementation', () => {
    abstract class Clock {}
    class SystemClock extends Clock {}
    const app = new Container().registerSingleton(Clock, SystemClock);
    expect(app.resolve(Clock)).toBeInstanceOf(SystemClock);
    expectThrow(() => app.resolve(SystemClock), 'MISSING_KEY', ['SystemClock']);
  });

  it('returns the argument of token()', () => {
    const symbol = Symbol('db');
    expect(token('db')).toBe('db');
    expect(token(symbol)).toBe(symbol);
  });
});

describe('names derived from a class', () => {
  const classNamed = (name) => fromSource(`class ${name} {}`);

  it.each([
    ['UserRepo', 'userRepo'],
    ['HTTPClient', 'httpClient'],
    ['DB', 'db'],
    ['A', 'a'],
    ['S3Client', 's3Client'],
    ['UserAPI', 'userAPI'],
  ])('lets %s answer to its name and to %s', (name, camel) => {
    const Class = classNamed(name);
    const app = new Container().registerSingleton(Class);
    const service = app.resolve(Class);
    expect(service).toBeInstanceOf(Class);
    expect(app.resolve(name)).toBe(service);
    expect(app.resolve(camel)).toBe(service);
    expect(app.export()[camel]).toBe(service);
    expect([app.has(Class), app.has(name), app.has(camel)]).toEqual([true, true, true]);
    expect(app.keys()).toEqual([Class]);
    expect(app.size).toBe(1);
  });

  it('does not let a class answer for a string key of its name', () => {
    const Repo = classNamed('Repo');
    const app = new Container().registerValue('Repo', 1).registerValue('repo', 2);
    expectThrow(() => app.resolve(Repo), 'MISSING_KEY', ['Repo']);
  });

  it('prefers an explicit key, whichever came first', () => {
    const Repo = classNamed('Repo');
    const before = new Container().registerValue('repo', 'explicit').registerSingleton(Repo);
    const after = new Container().registerSingleton(Repo);
    expect(after.resolve('repo')).toBeInstanceOf(Repo);
    after.registerValue('repo', 'explicit');

    for (const app of [before, after]) {
      expect(app.resolve('repo')).toBe('explicit');
      expect(app.resolve('Repo')).toBeInstanceOf(Repo);
    }
  });

  it("prefers a scope's derived name to its parent's explicit key", () => {
    const Repo = classNamed('Repo');
    const app = new Container().registerValue('repo', 'explicit');
    expect(app.createScope().registerScoped(Repo).resolve('repo')).toBeInstanceOf(Repo);
    expect(app.resolve('repo')).toBe('explicit');
  });

  it('registers two classes of one name, and refuses only the shared name', () => {
    const [First, Second] = [classNamed('Repo'), classNamed('Repo')];
    const app = new Container().registerSingleton(First).registerSingleton(Second);
    expect(app.resolve(First)).toBeInstanceOf(First);
    expect(app.resolve(Second)).toBeInstanceOf(Second);
    expect(app.validate()).toEqual([]);
    expectThrow(() => app.resolve('Repo'), 'AMBIGUOUS_KEY', ['Repo']);
    expectThrow(() => app.export().repo, 'AMBIGUOUS_KEY', ['repo']);

    app.registerTransient('user', ({ repo }) => repo);
    expectThrow(() => app.resolve('user'), 'AMBIGUOUS_KEY', ['user', 'repo']);
    expect(problemsOf(app)).toEqual([
      { code: 'AMBIGUOUS_KEY', severity: 'error', key: 'repo', path: ['user', 'repo'] },
    ]);
  });

  it('settles a shared name by an explicit key, a nearer class or a removal', () => {
    const [First, Second, Third] = ['Repo', 'Repo', 'Repo'].map(classNamed);
    const app = new Container().registerSingleton(First).registerSingleton(Second);
    expect(app.fork().registerAlias('repo', Second).resolve('repo')).toBeInstanceOf(Second);
    expect(app.createScope().registerScoped(Third).resolve('repo')).toBeInstanceOf(Third);
    expect(app.remove(First).resolve('repo')).toBeInstanceOf(Second);
  });

  it('forgets the names of a removed class', () => {
    const Repo = classNamed('Repo');
    const app = new Container().registerSingleton(Repo).remove(Repo);
    expect([app.has(Repo), app.has('Repo'), app.has('repo')]).toEqual([false, false, false]);
  });

  it('gives the derived name whatever a scope puts in place of the class', () => {
    const Repo = classNamed('Repo');
    const scope = new Container().registerSingleton(Repo).createScope().registerValue(Repo, 'local');
    expect(scope.resolve('repo')).toBe('local');
  });
});

it('derives no other name from a class that starts in lower case', () => {
  expect(Object.keys(new Container().registerSingleton(class iPhone {}).export())).toEqual(['iPhone']);
});

it('lists a class once, by its lower-camel name', () => {
  expect(Object.keys(new Container().registerSingleton(Db).export())).toEqual(['db']);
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

it('keeps a name unshared when its class is replaced', () => {
  const app = new Container().registerSingleton(Db);
  app.resolve('db');
  expect(app.registerSingleton(Db, () => 'new', { replace: true }).resolve('db')).toBe('new');
});

it('keeps the capitals inside a class name that starts in lower case', () => {
  expect(Object.keys(new Container().registerSingleton(class toJSONText {}).export())).toEqual(['toJSONText']);
});

it('gives a name to the class that is registered after the name was used', () => {
  class Db {}
  const scope = new Container().registerValue('db', 'inherited').createScope().registerValue('own', 1);
  expect(scope.resolve('db')).toBe('inherited');
  expect(scope.registerSingleton(Db).resolve('db')).toBeInstanceOf(Db);
});
