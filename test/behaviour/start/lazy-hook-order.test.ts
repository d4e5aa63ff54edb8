import { Container, lazy } from 'mortise-di';
import { expect, it } from 'vitest';
import { hookLog, plain } from '../clock.js';

it('starts a singleton that takes the container before one that reaches it through a lazy transient', async () => {
  const { log, hooks } = hookLog();
  await new Container()
    .registerSingleton('hub', ({ container }) => ({}), hooks('hub', 'start'))
    .registerTransient('job', ({ hub }) => ({}))
    .registerSingleton('worker', plain, { inject: [lazy('job')], ...hooks('worker', 'start') })
    .start();
  expect(log).toEqual(['start hub', 'start worker']);
});
