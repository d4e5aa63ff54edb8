import { AsyncLocalStorage } from 'node:async_hooks';
import { setImmediate as turn } from 'node:timers/promises';
import { ambient, Container } from 'mortise-di';
import { describe, expect, it } from 'vitest';

const REQUESTS = 10_000;
const ids = Array.from({ length: REQUESTS }, (_, id) => id);
const fails = (id) => id % 10 === 3;

/** Waits 0 to 6 turns of the event loop, so that requests overtake each other the same way on every run. */
async function stagger(id, salt) {
  for (let turns = (id * salt + (id >> 4)) % 7; turns > 0; turns--) await turn();
}

/** Starts every request at once, and calls `dispose()` when half have ended, aborting it at three quarters if asked. */
async function serve({ abort }) {
  const built = [];
  const crossed = [];
  const track = (kind, id, uses) => {
    const resource = { kind, id, uses, releases: [] };
    built.push(resource);
    return resource;
  };
  const dispose = async (resource, { failed, error }) => {
    if (resource.kind === 'transaction') await stagger(resource.id, 5);
    resource.releases.push({ failed, error, tooLate: resource.uses.some((used) => used.releases.length > 0) });
  };

  const app = new Container({ context: new AsyncLocalStorage() })
    .declareScoped('id')
    .registerSingleton('pool', () => turn().then(() => track('pool', -1, [])), { dispose })
    .registerSingleton('logger', (currentId) => ({ currentId }), [ambient('id')])
    .registerScoped(
      'transaction',
      async ({ pool, id }) => {
        await stagger(id, 3);
        return track('transaction', id, [pool]);
      },
      { dispose },
    )
    .registerTransient('cursor', ({ transaction, id }) => track('cursor', id, [transaction]), { dispose })
    .registerScoped('orders', ({ cursor, transaction, id }) => track('orders', id, [cursor, transaction]), { dispose });

  const controller = new AbortController();
  const ran = new Set();
  let ended = 0;
  let disposal;
  let refusal;

  const handle = async (scope, id) => {
    try {
      await stagger(id, 1);
      const [orders, transaction] = await Promise.all([
        scope.resolveAsync('orders'),
        scope.resolveAsync('transaction'),
      ]);
      await stagger(id, 2);
      const seen = [orders, ...orders.uses, transaction, scope.resolve('cursor')].map((resource) => resource.id);
      seen.push(scope.resolve('id'), scope.resolve('logger').currentId());
      if (seen.some((other) => other !== id) || orders.uses[1] !== transaction) crossed.push({ id, seen });
      ran.add(id);
      if (fails(id)) throw new Error(`request ${id}`);
      return id;
    } finally {
      if (++ended === REQUESTS / 2) {
        disposal = app.dispose({ signal: controller.signal });
        refusal = turn()
          .then(() => app.withScope({ id: -2 }, () => 'served'))
          .catch((error) => error.code);
      }
      if (abort && ended === (REQUESTS * 3) / 4) controller.abort();
    }
  };

  const outcomes = await Promise.allSettled(ids.map((id) => app.withScope({ id }, (scope) => handle(scope, id))));
  await disposal;
  // What a build that was cut off gives is released when it arrives, after `dispose()` has ended.
  if (abort) for (let i = 0; i < 20; i++) await turn();
  return { built, crossed, outcomes, ran, refusal: await refusal };
}

const summary = ({ kind, id, releases }) => ({ kind, id, releases });
const firstFew = (resources, isWrong) => resources.filter(isWrong).slice(0, 3).map(summary);

describe('10,000 concurrent withScope calls, one in ten failing', () => {
  it('all finish, each with its own values, when dispose() arrives in the middle', async () => {
    const { built, crossed, outcomes, refusal } = await serve({ abort: false });

    expect(crossed).toEqual([]);
    expect(refusal).toBe('DISPOSED');
    const results = outcomes.map(({ value, reason }) => value ?? reason.message);
    expect(results).toEqual(ids.map((id) => (fails(id) ? `request ${id}` : id)));

    // One pool, and for each request a transaction, two cursors and the orders.
    expect(built.length).toBe(1 + 4 * REQUESTS);
    expect(firstFew(built, ({ releases }) => releases.length !== 1)).toEqual([]);
    expect(firstFew(built, ({ releases }) => releases[0].tooLate)).toEqual([]);
    const misinformed = ({ id, releases: [{ failed, error }] }) =>
      failed !== fails(id) || error !== outcomes[id]?.reason;
    expect(firstFew(built, misinformed)).toEqual([]);
  });

  it('release everything once, and commit nothing unfinished, when that dispose() is aborted', async () => {
    const { built, crossed, outcomes, ran } = await serve({ abort: true });

    expect(crossed).toEqual([]);
    const cutOff = ids.filter((id) => outcomes[id].reason?.code === 'DISPOSED');
    expect(cutOff.length).toBeGreaterThan(REQUESTS / 10);
    const expected = (id) => (fails(id) ? `request ${id}` : id);
    const finished = ids.filter((id) => (outcomes[id].value ?? outcomes[id].reason.message) === expected(id));
    expect(finished.length + cutOff.length).toBe(REQUESTS);
    expect(finished.every((id) => ran.has(id))).toBe(true);

    expect(built.filter(({ kind }) => kind === 'pool').length).toBe(1);
    expect(firstFew(built, ({ releases }) => releases.length !== 1)).toEqual([]);
    const misinformed = ({ id, releases }) => id >= 0 && releases[0].failed !== (outcomes[id].status === 'rejected');
    expect(firstFew(built, misinformed)).toEqual([]);
  });
});
