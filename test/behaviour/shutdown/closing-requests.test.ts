// A request that is already in its disposers reports to its own caller, but a shutdown's limits still apply to it.
import { Container } from 'mortise-di';
import { expect, it } from 'vitest';
import { expectRejection, flush, gate } from '../support.js';

const keysOf = ({ errors }) => errors.map(({ code, key }) => [code, key]);
const withStuckCommit = () => new Container().registerScoped('tx', () => ({}), { dispose: () => gate().promise });

it('reports a disposer that overruns both to the request and to the shutdown', async () => {
  const app = withStuckCommit();
  const request = expectRejection(
    app.withScope((scope) => scope.resolve('tx')),
    'DISPOSE_FAILED',
  );
  await flush();
  const shutdown = expectRejection(app.dispose({ disposerTimeout: 1 }), 'DISPOSE_FAILED');
  expect([keysOf(await request), keysOf(await shutdown)]).toEqual([[['TIMEOUT', 'tx']], [['TIMEOUT', 'tx']]]);
});

it('reports it once if the shutdown is what closed the scope', async () => {
  const app = withStuckCommit();
  app.createScope().resolve('tx');
  const failure = await expectRejection(app.dispose({ disposerTimeout: 1 }), 'DISPOSE_FAILED');
  expect(keysOf(failure)).toEqual([['TIMEOUT', 'tx']]);
});
