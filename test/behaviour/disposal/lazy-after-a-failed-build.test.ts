import { Container, lazy } from 'mortise-di';
import { expect, it } from 'vitest';
import { rejectionOf } from '../support.js';

it("gives the disposer of a failed build's transient an open service, and disposes that too", async () => {
  const failure = new Error('The database is down.');
  const events = [];
  const app = new Container()
    .registerTransient('log', () => ({ write: (line) => events.push(line) }), {
      dispose: () => events.push('log closed'),
    })
    .registerTransient('conn', (getLog) => ({ getLog }), {
      inject: [lazy('log')],
      dispose: ({ getLog }) => getLog().write('conn closed'),
    })
    .registerScoped('repo', ({ conn }) => {
      throw failure;
    });
  await app.withScope(async (scope) => expect(await rejectionOf(scope.resolveAsync('repo'))).toBe(failure));
  expect(events).toEqual(['conn closed', 'log closed']);
});
