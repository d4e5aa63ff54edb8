import { Container, lazy, toMermaid } from 'mortise-di';
import { describe, expect, it } from 'vitest';
import { expectThrow } from '../support.js';

describe('toMermaid', () => {
  const draw = (key) => toMermaid(new Container().registerValue(key, 1).registerAlias('alias', key).graph());

  it('draws a graph that has been through JSON', () => {
    const graph = new Container()
      .registerValue('config', 1)
      .registerSingleton('mailer', ({ config }) => 1)
      .graph();
    const text = toMermaid(JSON.parse(JSON.stringify(graph)));
    expect(text).toBe(toMermaid(graph));
    for (const part of [/^(flowchart|graph) /, /config/, /mailer/, /-->/]) expect(text).toMatch(part);
  });

  it.each(['x"]\nclick n0 "y', '<b>x</b>', '%%{init}%%', '`x`'])('does not let %j through as syntax', (key) => {
    expect(draw(key)).not.toContain(key);
    expect(draw(key).split('\n')).toHaveLength(draw('plain').split('\n').length);
  });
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
