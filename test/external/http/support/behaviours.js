// The table of behaviours that every framework and runtime must show.
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { rawConnection, rawGet, received } from './clients.js';
import { sleep } from './site.js';

let lastId = 0;

/** One request to the site, and what is logged for it. */
function requestTo(server, route, query = {}) {
  const id = `r${++lastId}`;
  const path = `/${route}?${new URLSearchParams({ id, ...query })}`;
  const client = new AbortController();
  const logged = (prefix) => expect.poll(() => server.control('log', prefix + id));
  return {
    id,
    path,
    send: (init) => server.send(path, { signal: client.signal, ...init }),
    events: () => logged(''),
    eventsNow: () => server.control('log', id),
    reported: () => logged('errors:'),
    openGate: () => server.control('open', id),
    noticedHangUp: () => logged('hang-ups:').toContain('hang-up'),
    hangUp: () => client.abort(),
  };
}

/** Whether a promise is still pending a while later. A slow machine can only make this pass, never fail. */
const staysPending = (promise) => Promise.race([promise.then(() => false), sleep(60).then(() => true)]);

/**
 * `start(options)` gives `{ send, control, close, port }`. The traits say what the target has:
 * an `errorHandler`, `middleware`, a client that `canHangUp` and `readsInParts`, and `pipelining`.
 */
export function describeBehaviours(name, start, traits = {}) {
  const { errorHandler = true, middleware = errorHandler, canHangUp = true, readsInParts = true } = traits;
  const { pipelining = false, keepsOtherHeaders = true } = traits;

  describe(name, () => {
    let server;
    beforeAll(async () => void (server = await start()));
    afterAll(() => server?.close());
    const request = (route, query) => requestTo(server, route, query);

    async function startAnother(options) {
      const another = await start(options);
      onTestFinished(() => another.close());
      return another;
    }

    /** The error went to the error handler, which had no scope; or, where there is none, to `onError`. */
    async function expectAnsweredWithoutScope(call, error) {
      const body = errorHandler ? `${error}; SCOPE_REQUIRED` : 'Internal Server Error';
      expect(await received(call.send())).toEqual([500, body]);
      await call.reported().toEqual(errorHandler ? [] : [error]);
    }

    const kinds = [
      ['a 200', 200, 'GET'],
      ['a 201', 201, 'POST'],
      ['a 204', 204, 'POST'],
      ['a redirect', 303, 'POST'],
      ['a 304', 304, 'GET'],
      ['a reply to HEAD', 200, 'HEAD'],
    ];

    describe('a success', () => {
      it.each(kinds)('is committed before the client gets %s', async (_kind, status, method) => {
        const call = request('reply', { status, commit: 'wait' });
        const pending = call.send({ method });
        await call.events().toEqual(['insert', 'commit begun']);
        expect(await staysPending(pending)).toBe(true);
        await call.openGate();
        const response = await pending;
        expect(await call.eventsNow()).toEqual(['insert', 'commit begun', 'commit']);
        expect([response.status, response.headers.get('location')]).toEqual([status, '/orders/1']);
        expect(await response.text()).toBe(method === 'HEAD' || status === 204 || status === 304 ? '' : 'insert');
        await call.reported().toEqual([]);
      });

      it('needs no context', async () => {
        const call = requestTo(await startAnother({ context: false }), 'reply');
        expect(await received(call.send())).toEqual([200, 'insert']);
        expect(await received(call.send())).toEqual([200, 'insert']);
        await call.events().toEqual(['insert', 'commit', 'insert', 'commit']);
      });
    });

    describe('a failed commit', () => {
      it.each(kinds)('turns %s into a 500 without the headers of the success', async (_kind, status, method) => {
        const call = request('reply', { status, commit: 'fail' });
        const response = await call.send({ method });
        expect(response.status).toBe(500);
        expect(await response.text()).not.toContain('insert');
        for (const header of ['set-cookie', 'location', 'cache-control'])
          expect(response.headers.get(header)).toBeNull();
        expect(response.headers.get('etag')).not.toBe('"order-1"');
        if (keepsOtherHeaders) expect(response.headers.get('access-control-allow-origin')).toBe('*');
        await call.events().toEqual(['insert', 'commit failed']);
      });

      it.each(['fail', 'fail-at-once'])('is answered without the scope (commit=%s)', (commit) =>
        expectAnsweredWithoutScope(request('reply', { commit }), 'DISPOSE_FAILED'),
      );
    });

    describe('a failure', () => {
      it.each([400, 404, 500])('rolls back on the status %i', async (status) => {
        const call = request('reply', { status });
        expect(await received(call.send())).toEqual([status, 'insert']);
        await call.events().toEqual(['insert', 'rollback']);
        await call.reported().toEqual([]);
      });

      it.each([
        [404, 500, 'commit'],
        [303, 300, 'rollback'],
      ])('lets `failed` judge the status %i', async (status, failed, outcome) => {
        const call = request('reply', { status, failed });
        expect((await call.send()).status).toBe(status);
        await call.events().toEqual(['insert', outcome]);
      });

      it('gives no success when `failed` throws', async () => {
        const call = request('reply', { failed: 'throw' });
        await expectAnsweredWithoutScope(call, 'no verdict');
        await call.events().toEqual(['insert', 'rollback']);
      });

      it('is answered without a scope when `values` throws', () =>
        expectAnsweredWithoutScope(request('reply', { values: 'throw' }), 'no values'));

      if (errorHandler) {
        it.each([500, 200])('stays open for an error handler that answers %i, then rolls back', async (errorStatus) => {
          const call = request('throw', { errorStatus });
          expect(await received(call.send())).toEqual([errorStatus, 'boom; error handler']);
          await call.events().toEqual(['insert', 'error handler', 'rollback']);
          await call.reported().toEqual([]);
        });
      } else {
        it('answers a throw with a 500, rolls back and calls onError', async () => {
          const call = request('throw');
          expect(await received(call.send())).toEqual([500, 'Internal Server Error']);
          await call.events().toEqual(['insert', 'rollback']);
          await call.reported().toEqual(['boom']);
        });
      }

      it('passes a failed rollback to onError, and keeps the reply', async () => {
        const call = request('reply', { status: 409, rollback: 'fail' });
        expect(await received(call.send())).toEqual([409, 'insert']);
        await call.reported().toEqual(['DISPOSE_FAILED']);
      });

      if (middleware) {
        it.each([401, 302])('never runs the handler once middleware has answered %i', async (refuse) => {
          const call = request('reply', { refuse });
          expect(await received(call.send())).toEqual([refuse, 'refused']);
          await sleep(20);
          expect(await call.eventsNow()).toEqual([]);
          await call.reported().toEqual([]);
        });
      }
    });

    describe.each([
      ['a streamed body', {}],
      ['a streamed body with a Content-Length', { length: 12 }],
    ])('%s', (_kind, framing) => {
      const rows = ['row1', 'row2', 'row3'];

      it('keeps the scope open, and is complete only after the commit', async () => {
        const call = request('stream', { ...framing, commit: 'wait' });
        const pending = received(call.send());
        await call.events().toEqual([...rows, 'commit begun']);
        expect(await staysPending(pending)).toBe(true);
        await call.openGate();
        expect(await pending).toEqual([200, 'row1row2row3']);
        expect(await call.eventsNow()).toEqual([...rows, 'commit begun', 'commit']);
      });

      it('is broken off when the commit fails', async () => {
        const call = request('stream', { ...framing, commit: 'fail' });
        const reply = await received(call.send());
        expect(reply).toBe('broken off');
        await call.events().toEqual([...rows, 'commit failed']);
        await call.reported().toContain('DISPOSE_FAILED');
      });

      it('is broken off, and rolls back, when its source fails', async () => {
        const call = request('stream', { ...framing, stream: 'fail' });
        const reply = await received(call.send());
        expect(reply).toBe('broken off');
        await call.events().toEqual([...rows, 'rollback']);
      });

      it('rolls back after the last row when its status counts as failed', async () => {
        const call = request('stream', { ...framing, status: 422 });
        expect(await received(call.send())).toEqual([422, 'row1row2row3']);
        await call.events().toEqual([...rows, 'rollback']);
      });

      if (readsInParts) {
        it('reaches the client part by part, as server-sent events must', async () => {
          const call = request('stream', { ...framing, stream: 'wait' });
          const reader = (await call.send()).body.getReader();
          expect(new TextDecoder().decode((await reader.read()).value)).toBe('row1');
          await call.openGate();
          while (!(await reader.read()).done);
          await call.events().toEqual([...rows, 'commit']);
        });
      }

      if (canHangUp) {
        it('rolls back when the client hangs up, though the source is waiting', async () => {
          const call = request('stream', { ...framing, stream: 'wait' });
          await (await call.send()).body.getReader().read();
          call.hangUp();
          await call.events().toEqual(['row1', 'rollback']);
          await call.openGate();
        });
      }
    });

    if (canHangUp) {
      describe('a hang-up', () => {
        it.each(['GET', 'POST', 'HEAD'])('waits for the handler of a %s, then rolls back', async (method) => {
          const call = request('slow');
          const pending = received(call.send({ method }));
          await call.events().toEqual(['first']);
          call.hangUp();
          await call.noticedHangUp();
          await sleep(20);
          await call.openGate();
          await call.events().toEqual(['first', 'second', 'rollback']);
          await call.reported().toEqual([]);
          await pending;
        });

        it('commits nothing for a client that left before the scope opened', async () => {
          const own = await startAnother();
          const call = requestTo(own, 'reply', { before: 'wait' });
          const pending = received(call.send());
          await call.events().toEqual(['before']);
          call.hangUp();
          await call.noticedHangUp();
          await call.openGate();
          await pending;
          await sleep(20);
          await own.control('dispose');
          expect(await call.eventsNow()).not.toContain('commit');
        });
      });
    }

    if (pipelining) {
      describe('one connection', () => {
        it('gives pipelined requests a scope and an outcome each, and stays usable', async () => {
          const calls = [request('slow'), request('reply', { commit: 'fail' }), request('reply', { status: 201 })];
          const connection = rawConnection(server.port, ...calls.map(({ path }) => rawGet(path)));
          onTestFinished(() => connection.socket.destroy());
          const statuses = () => expect.poll(() => connection.received.match(/(?<=HTTP\/1.1 )\d+/g));
          await calls[0].openGate();
          await statuses().toEqual(['200', '500', '201']);
          await calls[0].events().toEqual(['first', 'second', 'commit']);
          await calls[2].events().toEqual(['insert', 'commit']);
          connection.socket.write(rawGet(request('reply', { status: 202 }).path));
          await statuses().toEqual(['200', '500', '201', '202']);
        });

        it('rolls back every pipelined request when the client hangs up', async () => {
          const calls = Array.from({ length: 12 }, () => request('slow'));
          const connection = rawConnection(server.port, ...calls.map(({ path }) => rawGet(path)));
          for (const call of calls) await call.events().toEqual(['first']);
          connection.socket.destroy();
          for (const call of calls) await call.noticedHangUp();
          for (const call of calls) await call.openGate();
          for (const call of calls) await call.events().toEqual(['first', 'second', 'rollback']);
        });

        it('ends the scope of a pipelined stream whose turn never comes', async () => {
          const [first, queued] = [request('slow'), request('stream', { stream: 'wait' })];
          const connection = rawConnection(server.port, rawGet(first.path), rawGet(queued.path));
          await queued.events().toEqual(['row1']);
          connection.socket.destroy();
          await queued.events().toEqual(['row1', 'rollback']);
          for (const call of [first, queued]) await call.openGate();
        });
      });
    }

    it('gives each of several requests its own ambient scope, after the body has been parsed', async () => {
      const gate = `gate${++lastId}`;
      const calls = Array.from({ length: 5 }, () => request('ambient', { gate }));
      const init = { method: 'POST', headers: { 'content-type': 'application/json' }, body: '{"n":1}' };
      const pending = calls.map(async (call) => (await call.send(init)).json());
      for (const call of calls) await call.events().toEqual(['waiting']);
      await server.control('open', gate);
      expect(await Promise.all(pending)).toEqual(calls.map(({ id }) => ({ id, body: { n: 1 } })));
    });

    it('opens from the scope that `parent` gives, and answers 503 once that is disposed', async () => {
      const ask = (query) => received(request('tenant', query).send());
      expect(await ask({ tenant: 'acme' })).toEqual([200, 'acme']);
      expect(await ask({})).toEqual([200, 'none']);
      await server.control('closeTenant', 'acme');
      expect(await ask({ tenant: 'acme' })).toEqual([503, 'Service Unavailable']);
      expect(await ask({ tenant: 'globex' })).toEqual([200, 'globex']);
    });

    describe('shutdown', () => {
      const appLog = (own) => expect.poll(() => own.control('log', 'app'));

      it('finds no scope left open by a 404, or by HEAD on a stream', async () => {
        const own = await startAnother();
        expect((await requestTo(own, 'nowhere').send()).status).toBe(404);
        const head = requestTo(own, 'stream');
        expect(await received(head.send({ method: 'HEAD' }))).toEqual([200, '']);
        await own.control('dispose');
        await appLog(own).toEqual(['disposing', 'disposed']);
      });

      it('answers new requests with a 503, and lets a running one commit', async () => {
        const own = await startAnother();
        const running = requestTo(own, 'slow');
        const pending = received(running.send());
        await running.events().toEqual(['first']);
        const disposed = own.control('dispose');
        await appLog(own).toEqual(['disposing']);
        expect(await received(requestTo(own, 'reply').send())).toEqual([503, 'Service Unavailable']);
        await running.openGate();
        expect(await pending).toEqual([200, 'second']);
        await disposed;
        expect(await running.eventsNow()).toEqual(['first', 'second', 'commit']);
      });

      it('gives no success to a request that is cut off', async () => {
        const own = await startAnother();
        const running = requestTo(own, 'ambient');
        const pending = received(running.send());
        await running.events().toEqual(['waiting']);
        const disposed = own.control('dispose', 'with a signal');
        await own.control('open', 'cut-off');
        await disposed;
        await running.openGate();
        expect((await pending)[0]).toBe(500);
      });
    });
  });
}

/** A target that runs in this process. `listen` takes `site`'s server, and gives `{ send, close }`. */
export function inProcess(createSite, listen) {
  return async (options) => {
    const served = await createSite(options);
    return { close: () => {}, ...(await listen(served)), control: served.site.control };
  };
}
