import { once } from 'node:events';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import WebSocket from 'ws';
import { runtimes } from './runtimes/launch.js';
import { describeBehaviours } from './support/behaviours.js';
import { fetchFrom, resettingFrom } from './support/clients.js';

let lastSite = 0;

describe.each(Object.entries(runtimes))('on %s', (runtime, launch) => {
  // workerd takes an orderly close for a client that is still listening.
  const clientOf = runtime === 'workerd' ? resettingFrom : fetchFrom;
  let running;
  beforeAll(async () => void (running = await launch()));
  afterAll(() => running?.stop());

  const start = (kind) => (options) => {
    const site = { 'x-site': JSON.stringify({ number: ++lastSite, kind, options }) };
    const send = (path, init) => clientOf(running.port)(path, { ...init, headers: { ...init?.headers, ...site } });
    const control = async (...args) => (await send('/control', { method: 'POST', body: JSON.stringify(args) })).json();
    return { headers: site, send, control, close: () => {} };
  };

  describeBehaviours('a fetch handler', start('fetch'), { errorHandler: false, keepsOtherHeaders: false });
  describeBehaviours('Hono', start('hono'));

  it('ends the scope of a WebSocket handshake, and leaves the socket open', async () => {
    const { headers, control } = start('fetch')();
    const socket = new WebSocket(`ws://127.0.0.1:${running.port}/socket?id=a`, { headers });
    onTestFinished(() => socket.terminate());
    await once(socket, 'open');
    await control('dispose');
    expect([await control('log', 'a'), await control('log', 'errors:a')]).toEqual([['check', 'commit'], []]);
    socket.send('hello');
    expect(String((await once(socket, 'message'))[0])).toBe('hello');
  });
});
