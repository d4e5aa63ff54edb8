import { AsyncLocalStorage } from 'node:async_hooks';
import { ambient, Container, lazy, literal, optional, tagged } from 'mortise-di';
import { describe, expect, it } from 'vitest';
import { fromSource, ledger } from '../support.js';

function edgesOf(container) {
  const { nodes, edges } = container.graph();
  const nameOf = (wanted) => nodes.find(({ id }) => id === wanted).name;
  return edges.map(({ from, to, kind }) => `${nameOf(from)} ${kind} ${nameOf(to)}`).sort();
}

const nodeOf = (container, key) => container.graph().nodes.find(({ name }) => name === key);

describe('graph', () => {
  it('describes each registration, as JSON, with no values, building nothing', () => {
    const { built, make } = ledger();
    const graph = new Container()
      .registerValue('secret', 'hunter2', { tags: ['config'] })
      .registerSingleton(class Db {})
      .registerScoped('tx', (got) => make('tx'), [literal('hunter2')])
      .registerTransient('job', (deps) => make('job'))
      .registerFactory('jobs', () => make('made'))
      .registerAlias('store', 'db')
      .declareScoped('user')
      .override('secret', 'hunter2')
      .graph();
    expect(graph.nodes).toMatchObject([
      { name: 'secret', kind: 'value', opaque: false, tags: ['config'] },
      { name: 'Db', kind: 'service', lifetime: 'singleton', built: false, opaque: false, tags: [] },
      { name: 'tx', kind: 'service', lifetime: 'scoped', built: false, opaque: false },
      { name: 'job', kind: 'service', lifetime: 'transient', built: false, opaque: true },
      { name: 'jobs', kind: 'factory' },
      { name: 'store', kind: 'alias' },
      { name: 'user', kind: 'scopeValue' },
    ]);
    for (const node of graph.nodes) {
      expect(Object.keys(node).sort()).toEqual(['built', 'id', 'kind', 'lifetime', 'name', 'opaque', 'tags']);
    }
    expect(JSON.parse(JSON.stringify(graph))).toStrictEqual(graph);
    expect(JSON.stringify(graph)).not.toContain('hunter2');
    expect(built).toEqual([]);
  });

  it('runs each edge from consumer to dependency, named after its helper', () => {
    const app = new Container({ context: new AsyncLocalStorage() });
    for (const key of ['a', 'b', 'c', 'd', 'e']) app.registerValue(key, 1, { tags: [key] });
    app
      .registerSingleton('list', (...all) => 1, ['a', ['a'], optional('b'), lazy('c'), tagged('d'), ambient('e')])
      .registerSingleton('pattern', ({ a, b = 1 }) => 1, { init: (_, { c }) => 1 })
      .registerAlias('alias', 'a')
      .registerFactory('factory', ({ a }) => a);
    expect(edgesOf(app)).toEqual([
      'alias direct a',
      'factory direct a',
      'list ambient e',
      'list direct a',
      'list lazy c',
      'list optional b',
      'list tagged d',
      'pattern direct a',
      'pattern direct c',
      'pattern optional b',
    ]);
  });

  it('has no edge that leads nowhere, and none from an overridden key', () => {
    const app = new Container()
      .registerSingleton('a', ({ ghost, container, b }) => 1)
      .registerSingleton('b', ({ a }) => 1);
    expect(edgesOf(app)).toEqual(['a direct b', 'b direct a']);
    expect(edgesOf(app.override('a', 1))).toEqual(['b direct a']);
  });

  it('gives keys of one name different ids', () => {
    const app = new Container().registerValue('Db', 1).registerValue(Symbol('Db'), 1).registerValue(Symbol('Db'), 1);
    app.registerSingleton(fromSource('class Db {}')).registerSingleton(fromSource('class Db {}'));
    expect(new Set(app.graph().nodes.map(({ id }) => id)).size).toBe(5);
  });

  it('shows what is built, for the container asked', async () => {
    const app = new Container().registerSingleton('db', () => undefined).registerScoped('tx', ({ db }) => 1);
    const scope = app.createScope();
    const built = (container) => ['db', 'tx'].map((key) => nodeOf(container, key).built);
    scope.resolve('tx');
    expect([scope, app, app.createScope()].map(built)).toEqual([
      [true, true],
      [true, false],
      [true, false],
    ]);
    await app.release();
    expect(built(scope)).toEqual([false, false]);
  });

  it.each(['registerSingleton', 'registerScoped', 'registerTransient'])(
    'learns the edges of an opaque %s provider as it runs',
    (method) => {
      const app = new Container().registerValue('url', 1)[method]('db', (deps) => deps.url);
      const scope = app.createScope();
      expect(edgesOf(scope)).toEqual([]);
      scope.resolve('db');
      expect([edgesOf(scope), nodeOf(scope, 'db').opaque]).toEqual([['db direct url'], true]);
    },
  );

  it('is a copy', () => {
    const app = new Container().registerValue('a', 1, { tags: ['kept'] });
    nodeOf(app, 'a').tags.length = 0;
    expect([nodeOf(app, 'a').tags, app.resolve(tagged('kept'))]).toEqual([['kept'], [1]]);
  });

  it('has no node for a shared name', () => {
    const app = new Container()
      .registerSingleton(class Log {})
      .registerSingleton(class Log {})
      .registerAlias('out', 'log');
    expect(app.graph().nodes.map(({ name }) => name)).toEqual(['Log', 'Log', 'out']);
  });

  it('has a node for an override of nothing that is needed', () => {
    const app = new Container().registerAlias('store', 'db').override('db', 1);
    expect(app.graph().nodes[1]).toMatchObject({ name: 'db', kind: 'value', tags: [] });
  });

  it('keeps the kind of an edge once it has been used', () => {
    const app = new Container().registerValue('db', 1).registerSingleton('api', (getDb) => getDb(), [lazy('db')]);
    app.resolve('api');
    expect(app.graph().edges).toEqual([{ from: 'api', to: 'db', kind: 'lazy' }]);
  });

  it('calls a service opaque for its decorator', () => {
    const app = new Container().registerSingleton('db', () => 1).decorate('db', (db, deps) => db);
    expect(app.graph().nodes[0].opaque).toBe(true);
  });
});

it('shows a scope value as built only where it is given', () => {
  const app = new Container().declareScoped('user');
  const isBuilt = (container) => container.graph().nodes[0].built;
  expect([app, app.createScope(), app.createScope({ user: undefined })].map(isBuilt)).toEqual([false, false, true]);
});
