import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import compression from 'compression';
import express5 from 'express';
import session from 'express-session';
import express4 from 'express4';
import multer from 'multer';
import { describe, expect, it } from 'vitest';
import { fixture, serve } from './support/fixture.js';
import { sleep } from './support/site.js';

const smallFile = fileURLToPath(new URL('package.json', import.meta.url));
// Larger than one read of a file stream.
const largeFile = fileURLToPath(new URL('package-lock.json', import.meta.url));

const describeError = (error, _req, res, _next) => sleep(5).then(() => res.send(error.code ?? error.message));

describe.each([
  ['Express 4', express4],
  ['Express 5', express5],
])('%s', (_name, express) => {
  /** `mount` adds the routes, after `earlier` middleware and the adapter's. */
  async function serveWith(mount, ...earlier) {
    const site = fixture();
    const server = express().set('env', 'test');
    server.use(...earlier, site.scopes.express());
    mount(server, site);
    return { ...site, ...(await serve(server)) };
  }

  describe('sendFile', () => {
    const serveFile = (file) =>
      serveWith((server, { query }) => {
        server.get('/', (req, res) => (query(req), res.sendFile(file, { dotfiles: 'allow' })));
        server.use(describeError);
      });

    it.each([smallFile, largeFile])('sends a file after the commit', async (file) => {
      const { ask, eventsNow } = await serveFile(file);
      expect(await ask()).toEqual([200, readFileSync(file, 'utf8')]);
      expect(await eventsNow()).toEqual(['insert', 'commit']);
    });

    it('gives way to the error handler when nothing has been sent', async () => {
      const { ask } = await serveFile(smallFile);
      expect(await ask('commit=fail-at-once')).toEqual([500, 'DISPOSE_FAILED']);
    });

    it('is broken off when a part has been sent', async () => {
      const { ask, reported } = await serveFile(largeFile);
      expect(await ask('commit=fail')).toBe('broken off');
      await reported().toEqual(['DISPOSE_FAILED']);
    });
  });

  describe('with compression and sessions', () => {
    const text = 'order '.repeat(2000);
    const earlier = () => [compression(), session({ secret: 'test', resave: false, saveUninitialized: false })];

    it('compresses a success, and answers a failed commit with a 500', async () => {
      const route = (server, { query }) => server.get('/', (req, res) => res.send((req.session.x = query(req)) + text));
      const { send, ask } = await serveWith(route, ...earlier());
      const response = await send();
      expect(response.headers.get('content-encoding')).toBe('gzip');
      expect(response.headers.get('set-cookie')).toContain('connect.sid');
      expect(await response.text()).toBe(`insert${text}`);
      expect(await ask('commit=fail')).toEqual([500, expect.not.stringContaining('order')]);
    });

    it('breaks off a compressed stream when the commit fails', async () => {
      const route = (server, { query }) =>
        server.get('/', (req, res) => (res.type('text').write(query(req) + text), res.flush(), res.end('end')));
      const { ask } = await serveWith(route, ...earlier());
      expect(await ask()).toEqual([200, `insert${text}end`]);
      expect(await ask('commit=fail')).toBe('broken off');
    });

    it('gives no success either when they are mounted too late', async () => {
      const { ask } = await serveWith((server, { query }) => {
        server.use(...earlier()).get('/', (req, res) => res.send((req.session.x = query(req)) + text));
      });
      expect(await ask()).toEqual([200, `insert${text}`]);
      expect(await ask('commit=fail')).toBe('broken off');
    });
  });

  // multer is kept at 2.0, which loses the async context. Later versions restore it themselves.
  it.each(['wrapped', 'not wrapped'])('has the ambient scope after multer, in a handler that is %s', async (style) => {
    const { ask } = await serveWith((server, { scopes, ambientId }) => {
      const handler = (req, res) => res.send(`${ambientId()} ${req.file.size}`);
      server.post('/', multer().single('file'), style === 'wrapped' ? scopes.handler(handler) : handler);
    });
    const body = new FormData();
    body.set('file', new Blob(['x'.repeat(500_000)]));
    expect(await ask('', { method: 'POST', body })).toEqual([200, 'a 500000']);
  });

  const failures = {
    'calls next(error)': (_req, _res, next) => setTimeout(next, 1, new Error('boom')),
    throws: () => {
      throw new Error('boom');
    },
    rejects: () => Promise.reject(new Error('boom')),
    'rejects with nothing': () => Promise.reject(),
  };

  it.each(Object.entries(failures))('rolls back a handler that %s, though a redirect follows', async (_how, fail) => {
    const { send, events } = await serveWith((server, { scopes, query }) => {
      server.get('/', (req, _res, next) => (query(req), next()), scopes.handler(fail));
      server.use((_error, _req, res, _next) => res.redirect('/form'));
    });
    expect((await send()).status).toBe(302);
    await events().toEqual(['insert', 'rollback']);
  });

  it.each([undefined, 'route'])('takes next(%s) for no failure', async (signal) => {
    const { ask, events } = await serveWith((server, { scopes, query }) => {
      server.get(
        '/',
        scopes.handler((req, _res, next) => (query(req), next(signal))),
      );
      server.get('/', (_req, res) => res.send('second route'));
    });
    expect(await ask()).toEqual([200, 'second route']);
    await events().toEqual(['insert', 'commit']);
  });

  it.each(Object.entries(failures).slice(0, 3))('keeps the reply of a handler that then %s', async (_how, fail) => {
    const { ask, events, reported } = await serveWith((server, { scopes, query }) => {
      server.use(scopes.handler((req, res, next) => (res.send(query(req)), fail(req, res, next))));
    });
    expect(await ask()).toEqual([200, 'insert']);
    await events().toEqual(['insert', 'commit']);
    await reported().toEqual(['boom']);
  });

  it('breaks off a success that an error handler merely ends', async () => {
    const { ask, events } = await serveWith((server, { scopes, query }) => {
      server.use(scopes.handler((req, res, next) => (res.write(query(req)), next(new Error('boom')))));
      server.use((_error, _req, res, _next) => res.end());
    });
    expect(await ask()).toBe('broken off');
    await events().toEqual(['insert', 'rollback']);
  });

  it("gives a failed commit to a nested router's error handler, which may be wrapped and pass it on", async () => {
    const { ask, reported } = await serveWith((server, { scopes, query }) => {
      const router = express.Router().get('/', (req, res) => res.status(201).send(query(req)));
      router.use(scopes.handler((error, _req, _res, next) => next(new Error(`the router saw ${error.code}`))));
      server.use(router, describeError);
    });
    expect(await ask('commit=fail')).toEqual([500, 'the router saw DISPOSE_FAILED']);
    await reported().toEqual([]);
  });

  it('opens one scope when a sub-application mounts the middleware again', async () => {
    const { ask, events } = await serveWith((server, { scopes, query }) => {
      server.use((req, _res, next) => (query(req, 'outer'), next()));
      server.use(express().use(scopes.express(), (req, res) => res.send(query(req, 'inner'))));
    });
    expect(await ask()).toEqual([200, 'inner']);
    await events().toEqual(['outer', 'inner', 'commit']);
  });

  it('rolls back at once on a hang-up if the handler is not wrapped, and then says so', async () => {
    let request;
    const { ask, hangUp, events, scopes } = await serveWith((server, { query }) =>
      server.get('/', (req) => query((request = req))),
    );
    void ask();
    await events().toEqual(['insert']);
    await hangUp();
    await events().toEqual(['insert', 'rollback']);
    expect(() => scopes.of(request)).toThrow(/hung up.*scopes\.handler\(\)/);
  });

  it('refuses a wrapped handler that comes before the middleware', async () => {
    const { scopes } = fixture();
    const handler = scopes.handler((_req, res) => res.send('ran'));
    const { ask } = await serve(express().use(handler, scopes.express(), describeError));
    expect((await ask())[1]).toBe('SCOPE_REQUIRED');
  });
});
