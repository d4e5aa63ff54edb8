import { getRequestListener } from '@hono/node-server';
import { afterAll, beforeAll, vi } from 'vitest';
import { describeBehaviours, inProcess } from './support/behaviours.js';
import { listenHttp1, listenHttp2 } from './support/clients.js';
import { fetchSite, honoSite } from './support/web-servers.js';

// `@hono/node-server` logs each body that fails.
beforeAll(() => void vi.spyOn(console, 'error').mockImplementation(() => {}));
afterAll(() => void vi.restoreAllMocks());

const overHttp1 = ({ fetch }) => listenHttp1(getRequestListener(fetch));
const overHttp2 = ({ fetch }) => listenHttp2(getRequestListener(fetch));
const asFetchHandler = { errorHandler: false, keepsOtherHeaders: false };

// These two come first, while `Request` and `Response` are still Node's own.
describeBehaviours(
  "Hono's app.request()",
  inProcess(honoSite, ({ hono }) => ({ send: async (path, init) => hono.request(path, init) })),
);
describeBehaviours(
  'a fetch handler that is called directly',
  inProcess(fetchSite, ({ fetch }) => ({ send: (path, init) => callDirectly(fetch, path, init) })),
  asFetchHandler,
);

describeBehaviours('Hono on Node', inProcess(honoSite, overHttp1), { pipelining: true });
describeBehaviours('Hono on Node, HTTP/2', inProcess(honoSite, overHttp2));
describeBehaviours('a fetch handler on Node', inProcess(fetchSite, overHttp1), { ...asFetchHandler, pipelining: true });

/** Drops the body of a reply to HEAD without cancelling it, as a careless server would. */
async function callDirectly(fetch, path, init) {
  const request = new Request(`http://localhost${path}`, init);
  const response = await fetch(request);
  // A request follows its signal only for as long as the request is alive.
  init.signal.addEventListener('abort', () => request);
  return request.method === 'HEAD' ? new Response(null, response) : response;
}
