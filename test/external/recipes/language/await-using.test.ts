import { Container } from 'mortise-di';
import { expect, it } from 'vitest';

function createWiring(events: string[]) {
  return new Container()
    .registerSingleton('pool', () => ({ [Symbol.asyncDispose]: async () => void events.push('pool closed') }))
    .declareScoped<{ jobId: number }>('jobId')
    .registerScoped('job', ({ jobId }) => ({ run: () => void events.push(`ran ${jobId}`) }), {
      dispose: (_job, { failed }) => void events.push(failed ? 'failed' : 'done'),
    });
}

it('disposes each scope, then the app, at the end of its block', async () => {
  const events: string[] = [];
  const wiring = createWiring(events);
  {
    await using app = await wiring.start();
    for (const jobId of [1, 2]) {
      await using scope = app.createScope({ jobId });
      scope.resolve('job').run();
    }
  }
  expect(events).toEqual(['ran 1', 'done', 'ran 2', 'done', 'pool closed']);
});

it("disposes a scope when its block throws, but can't tell it so", async () => {
  const events: string[] = [];
  async function fail() {
    await using scope = createWiring(events).createScope({ jobId: 1 });
    scope.resolve('job');
    throw new Error('boom');
  }
  await expect(fail()).rejects.toThrow('boom');
  expect(events).toEqual(['done']);
});
