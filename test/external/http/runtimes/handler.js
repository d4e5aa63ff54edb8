// The site on another runtime. One process serves many sites, each under a header `x-site`, and `/control` steers them.
import { fetchSite, honoSite } from '../support/web-servers.js';

const sites = new Map();

/** `upgrade(request, ...rest)` is the runtime's way to accept a WebSocket that echoes. */
export async function handle(upgrade, request, ...rest) {
  const name = request.headers.get('x-site');
  if (!name) return new Response('ready');
  if (!sites.has(name)) {
    const { kind, options } = JSON.parse(name);
    sites.set(name, (kind === 'hono' ? honoSite : fetchSite)(options));
  }
  const { site, fetch } = sites.get(name);
  const { pathname } = new URL(request.url);
  if (pathname === '/socket') {
    const accept = (...args) => (site.scopes.of(request).resolve('transaction').query('check'), upgrade(...args));
    return site.scopes.fetch(accept)(request, ...rest);
  }
  if (pathname !== '/control') return fetch(request, ...rest);
  return Response.json(await site.control(...(await request.json())));
}
