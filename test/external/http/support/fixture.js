// For tests that build a server of their own around the site's container. Requests to it have the id "a".
import { expect, onTestFinished } from 'vitest';
import { listenHttp1, received } from './clients.js';
import { createSite } from './site.js';

/** The URL of a request, a Koa context or a Hono context. */
const urlOf = (request) => request.originalUrl ?? request.url ?? request.req.url;

export function fixture() {
  const site = createSite(urlOf);
  const logged = (id) => expect.poll(() => site.control('log', id));
  return {
    app: site.app,
    scopes: site.scopes,
    query: (request, name = 'insert') => site.scopes.of(request).resolve('transaction').query(name),
    ambientId: () => String(site.app.resolve('currentId')()),
    note: (event) => site.log('a', event),
    gate: () => site.gate('a'),
    openGate: () => site.control('open', 'a'),
    events: () => logged('a'),
    eventsNow: () => site.control('log', 'a'),
    reported: () => logged('errors:a'),
  };
}

/** Serves until the test ends. `send` and `ask` take the rest of the query, and `ask` gives what was `received`. */
export async function serve(listener, listen = listenHttp1) {
  const server = await listen(listener);
  onTestFinished(server.close);
  const client = new AbortController();
  let closedResponses = 0;
  server.server.prependListener('request', (req, res) => (req.stream ?? res).once('close', () => closedResponses++));
  const send = (query = '', init = {}) => server.send(`/?id=a&${query}`, { signal: client.signal, ...init });
  return {
    ...server,
    send,
    ask: (query, init) => received(send(query, init)),
    /** Resolves once the server has noticed. */
    async hangUp() {
      client.abort();
      await expect.poll(() => closedResponses).toBeGreaterThan(0);
    },
  };
}
