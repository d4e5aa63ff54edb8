import { describe, expect, it } from 'vitest';
import { app } from './app.js';
import { listen, outcome, query, rows } from './support/harness.js';
import { koaServer, type Site } from './support/servers.js';

const serve = (handle: Site['handle'], onError: Site['onError'] = async () => ({ status: 500, body: 'failed' })) =>
  listen(
    koaServer({ handle, onError }, (ctx, next) =>
      app.withScope({ requestId: 'obvious' }, (scope) => {
        ctx.state.scope = scope;
        return next();
      }),
    ),
  );

describe('withScope around next(), which the recipes replace', () => {
  it('ends the transaction before a streamed body is read', async () => {
    const { post } = await serve(async (scope) => ({ status: 200, body: rows(scope, 3) }));
    await post()
      .then((response) => response.text())
      .catch(() => {});
    expect(await outcome()).toEqual(['commit', 'row1']);
  });

  it('gives the outer error handler DISPOSED', async () => {
    const { post } = await serve(
      () => Promise.reject(new Error('boom')),
      async (scope) => ({ status: 500, body: await scope.resolveAsync('requestId').catch((error) => error.code) }),
    );
    expect(await (await post()).text()).toBe('DISPOSED');
  });

  it('commits when the handler sets status 500', async () => {
    const { post } = await serve(async (scope) => ({ status: 500, body: query(scope, 'insert') }));
    await post();
    expect(await outcome()).toEqual(['insert', 'commit']);
  });
});
