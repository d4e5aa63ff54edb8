import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { Container, ContainerError } from 'mortise-di';
import * as entryPoint from 'mortise-di/http';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { serve } from './support/fixture.js';

const { requestScopes } = entryPoint;
const require = createRequire(import.meta.url);
const app = new Container().declareScoped('user');
const error = (code, message) => expect.objectContaining({ code, message: expect.stringMatching(message) });
const respond = (scopes) => scopes.fetch(() => new Response('ok'))(new Request('http://localhost/'));

function spyOnConsole() {
  const logged = vi.spyOn(console, 'error').mockImplementation(() => {});
  onTestFinished(() => logged.mockRestore());
  return logged;
}

describe('a wrong argument', () => {
  const scopes = requestScopes(app);

  it.each([
    [() => requestScopes(), /not a container/],
    [() => requestScopes(new Container().start()), /Await start\(\) first/],
    [() => requestScopes(app, () => ({})), /not an object/],
    [() => requestScopes(app, { value: () => ({}) }), /"value" is not an option.*values, failed, onError, parent/],
    [() => requestScopes(app, { values: { user: 'ada' } }), /"values" option is not a function/],
    [() => requestScopes(app, { parent: app }), /"parent" option is not a function/],
    [() => scopes.express({}, {}, () => {}), /mount what it returns: scopes\.express\(\)/],
    [() => scopes.handler(), /handler\(\) is not a function/],
    [() => scopes.node({}), /node\(\) is not a function/],
    [() => scopes.fetch({ fetch() {} }), /fetch\(\) is not a function/],
    [() => scopes.stream({}, new ReadableStream()), /not a Response/],
  ])('is INVALID_ARGUMENT: %s', (call, message) => expect(call).toThrow(error('INVALID_ARGUMENT', message)));

  it.each([{}, undefined, null, 'request'])('to of() is SCOPE_REQUIRED: %s', (request) => {
    expect(() => scopes.of(request)).toThrow(error('SCOPE_REQUIRED', /Mount the middleware before the route/));
  });

  it('to stream() is a request that a Node response answers', async () => {
    const onError = vi.fn();
    const own = requestScopes(app, { onError });
    await (await serve(own.node((req) => own.stream(req, new Response('ok'))))).ask();
    expect(onError.mock.calls[0][0]).toEqual(error('INVALID_ARGUMENT', /for Hono and fetch handlers/));
  });
});

describe('an option that gives the wrong thing', () => {
  it.each([
    [{ values: () => Promise.reject(new Error('late')) }, /"values" option returned a promise/],
    [{ values: () => ({ usr: 'ada' }) }, /"usr" is not a declared scope value/],
    [{ parent: async () => app }, /"parent" option returned a promise/],
    [{ parent: () => 'acme' }, /"parent" option returned no container/],
    [{ failed: async () => false }, /"failed" option returned a promise/],
  ])('fails the request: %o', async (options, message) => {
    const onError = vi.fn();
    expect((await respond(requestScopes(app, { ...options, onError }))).status).toBe(500);
    expect(onError.mock.calls).toEqual([[error('INVALID_ARGUMENT', message), expect.any(Request)]]);
  });
});

describe('onError', () => {
  const boom = new Error('boom');
  const values = () => {
    throw boom;
  };

  it('is console.error by default, without the request', async () => {
    const logged = spyOnConsole();
    await respond(requestScopes(app, { values }));
    expect(logged.mock.calls).toEqual([[boom]]);
  });

  it.each([() => JSON.parse('{'), async () => JSON.parse('{')])('loses neither error if it fails', async (onError) => {
    const logged = spyOnConsole();
    expect((await respond(requestScopes(app, { values, onError }))).status).toBe(500);
    expect(logged.mock.calls).toEqual([[boom, expect.any(SyntaxError)]]);
  });
});

describe('the entry point', () => {
  it('exports one function', () => expect(Object.keys(entryPoint)).toEqual(['requestScopes']));

  it('imports nothing but the main build', () => {
    const code = readFileSync(require.resolve('mortise-di/http'), 'utf8');
    expect(code.match(/require\(.*?\)/g)).toEqual(["require('./index.cjs')"]);
  });

  it('works from CommonJS, on a container of the ESM build', async () => {
    const closing = new Container();
    const scopes = require('mortise-di/http').requestScopes(closing);
    expect(() => scopes.of({})).toThrow(ContainerError);
    expect((await respond(scopes)).status).toBe(200);
    await closing.dispose();
    expect((await respond(scopes)).status).toBe(503);
  });
});
