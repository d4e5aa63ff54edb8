// The application that the table of behaviours runs, in terms that every framework and runtime can serve.
// A request names itself with `?id=`, and all that happens to it is logged under that id. Tests read the log, and
// steer the application, through `control`, which other runtimes offer over HTTP.
import { AsyncLocalStorage } from 'node:async_hooks';
import { ambient, Container, optional } from 'mortise-di';
import { requestScopes } from 'mortise-di/http';

export const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

/** The headers of a success, which must not go out with an error. */
const SUCCESS_HEADERS = {
  'set-cookie': 'order=1',
  location: '/orders/1',
  'cache-control': 'max-age=600',
  etag: '"order-1"',
  'access-control-allow-origin': '*',
};

/** `urlOf` gives the URL of what the framework hands to handlers. */
export function createSite(urlOf, { context = true } = {}) {
  const logs = new Map();
  const openGates = new Set();
  const tenants = new Map();
  const queryOf = (request) => Object.fromEntries(new URL(urlOf(request), 'http://localhost').searchParams);
  const log = (id, event) => void logs.set(id, [...(logs.get(id) ?? []), event]);
  const describe = (error) => error.code ?? error.message;

  /** Polls, because workerd doesn't let one request settle a promise of another. */
  async function gate(name) {
    for (let tries = 0; !openGates.has(name); tries++) {
      if (tries > 10_000) throw new Error(`The gate "${name}" was never opened.`);
      await sleep(3);
    }
  }

  /** Records its use, and refuses any after its end. `?commit=` and `?rollback=` make it fail or wait. */
  function beginTransaction({ query }) {
    let ended = false;
    return {
      query(name) {
        log(query.id, ended ? `${name} after the end` : name);
        if (ended) throw new Error('The transaction has ended.');
        return name;
      },
      async end(how) {
        ended = true;
        if (query[how] === 'wait') {
          log(query.id, `${how} begun`);
          await gate(query.id);
        }
        if (query[how] !== 'fail-at-once') await sleep(2);
        const fails = query[how]?.startsWith('fail');
        log(query.id, fails ? `${how} failed` : how);
        if (fails) throw new Error(`The ${how} failed.`);
      },
    };
  }

  const app = new Container(context ? { context: new AsyncLocalStorage() } : {})
    .declareScoped('query', 'tenant')
    .registerSingleton('currentId', (current) => () => current()?.id, [ambient(optional('query'))])
    .registerScoped('tenantName', (tenant = 'none') => tenant, [optional('tenant')])
    .registerScoped('transaction', beginTransaction, {
      dispose: (transaction, { failed }) => transaction.end(failed ? 'rollback' : 'commit'),
    });

  const scopes = requestScopes(app, {
    values(request) {
      const query = queryOf(request);
      if (query.values === 'throw') throw new Error('no values');
      return { query };
    },
    parent(request) {
      const { tenant } = queryOf(request);
      if (tenant && !tenants.has(tenant)) tenants.set(tenant, app.createScope({ tenant }));
      return tenants.get(tenant);
    },
    failed(status, request) {
      const { failed } = queryOf(request);
      if (failed === 'throw') throw new Error('no verdict');
      return status >= Number(failed ?? 400);
    },
    onError: (error, request) => log(`errors:${queryOf(request).id}`, describe(error)),
  });

  async function* rows(transaction, { id, rows: count = 3, stream }) {
    for (let row = 1; row <= Number(count); row++) {
      await sleep(row === 1 ? 0 : 5);
      yield new TextEncoder().encode(transaction.query(`row${row}`));
      if (row === 1 && stream?.includes('wait')) await gate(id);
    }
    if (stream?.includes('fail')) throw new Error('The stream failed.');
  }

  /** Each gives `{ status, headers, body }`, where the body is text, an async iterable of bytes, or absent. */
  const routes = {
    reply: ({ transaction, query }) => {
      const status = Number(query.status ?? 200);
      const body = transaction.query('insert');
      return { status, headers: SUCCESS_HEADERS, body: status === 204 || status === 304 ? undefined : body };
    },
    throw: ({ transaction }) => {
      transaction.query('insert');
      throw new Error('boom');
    },
    slow: async ({ transaction, query }) => {
      transaction.query('first');
      await gate(query.id);
      return { body: transaction.query('second') };
    },
    stream: ({ transaction, query }) => ({
      status: Number(query.status ?? 200),
      headers: query.length ? { 'content-length': query.length } : { 'content-type': 'text/event-stream' },
      body: rows(transaction, query),
    }),
    ambient: async ({ query }, body) => {
      log(query.id, 'waiting');
      await gate(query.gate ?? query.id);
      return { body: JSON.stringify({ id: app.resolve('currentId')(), body }) };
    },
    tenant: ({ tenantName }) => ({ body: tenantName }),
  };

  return {
    app,
    scopes,
    log,
    gate,
    queryOf,
    routeNames: Object.keys(routes),

    /** Runs a route. `body` is the request's, once it has been parsed. */
    async handle(name, request, body) {
      return { status: 200, headers: {}, ...(await routes[name](scopes.of(request).export(), body)) };
    },

    /** What the framework's error handler answers. It takes its time, and uses the scope if there is one. */
    async handleError(error, request) {
      await sleep(5);
      let scope;
      try {
        scope = scopes.of(request).resolve('transaction').query('error handler');
      } catch (missing) {
        scope = missing.code;
      }
      return { status: Number(queryOf(request).errorStatus ?? 500), headers: {}, body: `${describe(error)}; ${scope}` };
    },

    /** Runs before the scope is opened. */
    async before(request) {
      const { id, before } = queryOf(request);
      if (!before) return;
      log(id, 'before');
      await gate(id);
    },

    noteHangUp: (request) => log(`hang-ups:${queryOf(request).id}`, 'hang-up'),

    async control(command, argument) {
      if (command === 'log') return logs.get(argument) ?? [];
      if (command === 'open') openGates.add(argument);
      if (command === 'closeTenant') await tenants.get(argument).dispose();
      if (command === 'dispose') {
        // Shutdown is cut off when the gate "cut-off" opens.
        const cutOff = new AbortController();
        const done = (event) => log('app', event);
        if (argument === 'with a signal') gate('cut-off').then(() => cutOff.abort());
        app
          .dispose({ signal: cutOff.signal })
          .then(() => done('disposed'), done)
          .finally(() => openGates.add('disposed'));
        done('disposing');
        await gate('disposed');
      }
      return null;
    },
  };
}
