import { Container, lazy, optional, tagged, toMermaid } from 'mortise-di';
import { describe, expect, it } from 'vitest';
import { expectThrow } from './support.js';

it('shows a scope value as built only where it is given', () => {
  const app = new Container().declareScoped('user');
  const isBuilt = (container) => container.graph().nodes[0].built;
  expect([app, app.createScope(), app.createScope({ user: undefined })].map(isBuilt)).toEqual([false, false, true]);
});

it('draws each kind of node and edge', () => {
  const app = new Container()
    .registerValue('port', 80)
    .declareScoped('user')
    .registerAlias('me', 'user')
    .registerFactory('jobs', ({ port }) => port)
    .registerScoped('api', (get) => get, [lazy('me')]);
  expect(toMermaid(app.graph())).toBe(
    'flowchart LR\n  n0("port<br>value")\n  n1(["user<br>scopeValue"])\n  n2>"me<br>alias"]\n  n3[["jobs<br>factory"]]\n  n4["api<br>scoped"]\n  n2 --> n1\n  n3 --> n0\n  n4 -.->|lazy| n2\n',
  );
});

it('draws any key as text', () => {
  const app = new Container();
  for (const key of ['Symbol(a_b-c d2)', '_a_', 'a__b', 'a*', '*a', 'a\r\n\nb', '$$a$', 'fa:fa-x:y', 'ﬂ¶'])
    app.registerValue(key, 1);
  expect(toMermaid(app.graph())).toBe(
    'flowchart LR\n  n0("Symbol#40;a#95;b#45;c#32;d2#41;<br>value")\n  n1("<br>#10;#95;a#95;<br>value")\n  n2("<br>#10;a#95;#95;b<br>value")\n  n3("<br>#10;a#42;<br>value")\n  n4("<br>#10;#42;a<br>value")\n  n5("<br>#10;a#32;b<br>value")\n  n6("<br>#10;#36;#8288;#36;a#36;<br>value")\n  n7("<br>#10;fa#58;#8288;fa#45;x#58;y<br>value")\n  n8("<br>#10;ﬂ#8288;#182;#8288;<br>value")\n',
  );
});

describe('toMermaid refuses', () => {
  const node = { id: 'a', name: 'a', kind: 'value' };

  it.each([
    ['a node that is null', { nodes: [node, null], edges: [] }],
    ['an unknown kind', { nodes: [{ ...node, kind: 'toString' }], edges: [] }],
    ['an edge to nowhere', { nodes: [node], edges: [{ from: 'a', to: 'b', kind: 'direct' }] }],
    ['an edge from nowhere', { nodes: [node], edges: [{ from: 'b', to: 'a', kind: 'direct' }] }],
  ])('%s', (_, graph) => {
    expectThrow(() => toMermaid(graph), 'INVALID_ARGUMENT');
  });
});

describe('graph', () => {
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

describe('validate', () => {
  const codesOf = (app) => app.validate().map(({ code }) => code);
  const wiring = () => new Container().registerValue('url', 1).registerValue('port', 2);

  it.each([
    ['optional', optional('api')],
    ['tagged', tagged('all')],
  ])('finds a cycle through %s', (_, need) => {
    const app = new Container().registerSingleton('api', () => 1, { inject: [need], tags: ['all'] });
    expect(codesOf(app)).toEqual(['CIRCULAR_DEPENDENCY']);
  });

  it('names the shortest cycle', () => {
    const app = new Container()
      .registerSingleton('a', ({ b, c }) => 1)
      .registerSingleton('b', ({ c }) => 1)
      .registerSingleton('c', ({ a }) => 1);
    expect(app.validate()[0].path).toEqual(['a', 'c', 'a']);
  });

  it('names the shortest way to a captive', () => {
    const app = new Container()
      .declareScoped('user')
      .registerTransient('far', ({ user }) => 1)
      .registerTransient('near', ({ user, far }) => 1)
      .registerSingleton('api', ({ near }) => 1);
    expect(app.validate()[0].path).toEqual(['api', 'near', 'user']);
  });

  it('gives the nearest name for only the first fifty unknown keys', () => {
    const app = wiring();
    for (let i = 0; i < 51; i++) app.registerAlias(Symbol(), 'prot');
    const remedies = app.validate().map(({ message }) => message.split('). ')[1]);
    expect(remedies.slice(49)).toEqual([
      'Did you mean "port"? Register it, or correct the key.',
      'Register it, or correct the key.',
    ]);
  });

  it('holds a parameter against the description of a symbol', () => {
    const [user, host] = [Symbol('user'), Symbol('host')];
    const app = wiring().registerValue(user, 1).registerValue(host, 2);
    expect(codesOf(app.registerSingleton('api', (user, other) => 1, [host, user]))).toEqual(['PARAMETER_MISMATCH']);
  });

  it('holds a parameter of three letters against the keys', () => {
    expect(codesOf(wiring().registerSingleton('api', (url) => 1))).toEqual(['PARAMETER_MISMATCH']);
  });

  it.each([
    ["a factory's parameter", (app) => app.registerFactory('api', (port) => 1)],
    ['the first of two parameters', (app) => app.registerSingleton('api', (port, retries = 1) => 1)],
    ['a bound function', (app) => app.registerSingleton('api', ((port) => 1).bind(undefined))],
    [
      'a list that is rewired crosswise',
      (app) =>
        app.registerSingleton('api', (url, port) => 1, ['url', 'port']).rewire('api', { url: 'port', port: 'url' }),
    ],
  ])('finds no fault in %s', (_, wire) => {
    expect(wire(wiring()).validate()).toEqual([]);
  });
});
