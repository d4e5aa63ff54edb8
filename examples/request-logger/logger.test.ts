import { setImmediate } from 'node:timers/promises';
import { expect, it } from 'vitest';
import { wiring } from './wiring.js';

it('prints the id of the current request while requests interleave', async () => {
  const lines: string[] = [];
  const app = await wiring
    .fork()
    .override('write', (line: string) => void lines.push(line))
    .start();
  const logger = app.resolve('logger');

  async function handle(): Promise<void> {
    logger.info('received');
    await setImmediate();
    logger.info('answered');
  }

  logger.info('ready');
  await Promise.all([app.withScope({ requestId: 'a1' }, handle), app.withScope({ requestId: 'b2' }, handle)]);
  logger.info('idle');
  await app.dispose();

  expect(lines).toEqual([
    '[app] ready',
    '[a1] received',
    '[b2] received',
    '[a1] answered',
    '[b2] answered',
    '[app] idle',
  ]);
});
