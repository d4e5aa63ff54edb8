import { Container } from 'mortise-di';
import { requestScopes } from 'mortise-di/http';
import { describe, expect, it } from 'vitest';
import { received } from './support/clients.js';
import { fixture } from './support/fixture.js';
import { sleep } from './support/site.js';

function fetchWith(handler) {
  const site = fixture();
  const fetch = site.scopes.fetch((request) => (site.query(request), handler(request, site)));
  const send = (query = '') => fetch(new Request(`http://localhost/?id=a&${query}`));
  return { ...site, send, ask: (query) => received(send(query)) };
}

const endless = (request, { scopes, note }) =>
  scopes.stream(request, new Response(new ReadableStream({ cancel: () => note('source cancelled') })));

describe('a fetch handler', () => {
  it('gets its `this` and every argument, and its own response goes out', async () => {
    const response = new Response('ok');
    let seen;
    const worker = {
      fetch: fixture().scopes.fetch(function (...args) {
        seen = [this, ...args];
        return response;
      }),
    };
    const args = [new Request('http://localhost/'), { binding: 1 }, { context: 2 }];
    expect(await worker.fetch(...args)).toBe(response);
    expect(seen).toEqual([worker, ...args]);
  });

  it('declares as many parameters as it did, since Deno passes no more than that', () => {
    const { scopes } = fixture();
    expect([() => {}, (_request, _info) => {}].map((handler) => scopes.fetch(handler).length)).toEqual([1, 2]);
  });

  it('rolls back if it gives no response', async () => {
    const { ask, events, reported } = fetchWith(() => {});
    expect(await ask()).toEqual([500, 'Internal Server Error']);
    await events().toEqual(['insert', 'rollback']);
    await reported().toEqual(['INVALID_ARGUMENT']);
  });

  it('rolls back if it gives a network error', async () => {
    const { send, eventsNow } = fetchWith(() => Response.error());
    expect((await send()).type).toBe('error');
    expect(await eventsNow()).toEqual(['insert', 'rollback']);
  });

  it('has the body of its success cancelled when the commit fails', async () => {
    const { ask, events } = fetchWith(
      (_, { note }) => new Response(new ReadableStream({ cancel: () => note('freed') })),
    );
    expect(await ask('commit=fail')).toEqual([500, 'Internal Server Error']);
    await events().toEqual(['insert', 'commit failed', 'freed']);
  });
});

describe('the parent option', () => {
  it("shares a tenant's services between its requests, and leaves them open", async () => {
    const events = [];
    const app = new Container().declareScoped('tenant');
    const open = (name) =>
      app
        .createScope({ tenant: name })
        .registerSingleton('pool', ({ tenant }) => (events.push(`open ${tenant}`), { tenant }), {
          dispose: ({ tenant }) => events.push(`close ${tenant}`),
        });
    const tenants = { '/acme': open('acme'), '/globex': open('globex') };
    const scopes = requestScopes(app, { parent: (request) => tenants[new URL(request.url).pathname] });
    const fetch = scopes.fetch((request) => new Response(scopes.of(request).resolve('pool').tenant));
    for (const tenant of ['acme', 'globex', 'acme']) {
      expect(await received(fetch(new Request(`http://localhost/${tenant}`)))).toEqual([200, tenant]);
    }
    await tenants['/acme'].dispose();
    expect(events).toEqual(['open acme', 'open globex', 'close acme']);
  });
});

describe('scopes.stream', () => {
  it('holds up shutdown until the body is read or cancelled', async () => {
    const { send, app, note, events, eventsNow } = fetchWith(endless);
    const response = await send();
    void app.dispose().then(() => note('app disposed'));
    await sleep(20);
    expect(await eventsNow()).toEqual(['insert']);
    await response.body.cancel();
    await events().toEqual(['insert', 'source cancelled', 'rollback', 'app disposed']);
  });

  it('runs the source with the ambient scope, whoever reads it', async () => {
    const { ask } = fetchWith((request, { scopes, ambientId }) => {
      const pull = (controller) => (controller.enqueue(Buffer.from(ambientId())), controller.close());
      return scopes.stream(request, new Response(new ReadableStream({ pull }, { highWaterMark: 0 })));
    });
    expect(await ask()).toEqual([200, 'a']);
  });

  it('passes the error of a source to onError', async () => {
    const { ask, reported } = fetchWith((request, { scopes }) =>
      scopes.stream(request, new Response(new ReadableStream({ pull: () => Promise.reject(new Error('boom')) }))),
    );
    expect(await ask()).toBe('broken off');
    await reported().toEqual(['boom']);
  });

  it("is not confused by a Worker's bindings that are named like those of Node", async () => {
    const { scopes } = fixture();
    const fetch = scopes.fetch((request) => scopes.stream(request, new Response('ok')));
    expect(await received(fetch(new Request('http://localhost/'), { incoming: {}, outgoing: {} }))).toEqual([
      200,
      'ok',
    ]);
  });

  it('takes a response with no body, and one that it has wrapped already', async () => {
    const empty = fetchWith((request, { scopes }) => scopes.stream(request, new Response(null, { status: 204 })));
    expect(await empty.ask()).toEqual([204, '']);
    const twice = fetchWith((request, { scopes }) =>
      scopes.stream(request, scopes.stream(request, new Response('ok'))),
    );
    expect(await twice.ask()).toEqual([200, 'ok']);
    expect([await empty.eventsNow(), await twice.eventsNow()]).toEqual(Array(2).fill(['insert', 'commit']));
  });
});
