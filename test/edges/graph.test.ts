import { Container, lazy, toMermaid } from 'mortise-di';
import { expect, it } from 'vitest';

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
