// Servers on loopback, and clients that all look like `fetch`.
import { once } from 'node:events';
import { createServer, request } from 'node:http';
import http2 from 'node:http2';
import { connect } from 'node:net';
import { Readable } from 'node:stream';

// `@hono/node-server` replaces the global.
const { Response } = globalThis;

export const fetchFrom = (port) => (path, init) =>
  fetch(`http://127.0.0.1:${port}${path}`, { redirect: 'manual', ...init });

/** A client that hangs up with a TCP reset, where `fetch` closes its side in an orderly way. */
export const resettingFrom =
  (port) =>
  (path, { method = 'GET', headers, body, signal } = {}) =>
    new Promise((resolve, reject) => {
      const pending = request({ host: '127.0.0.1', port, path, method, headers }, (response) => {
        const init = { status: response.statusCode, headers: Object.entries(response.headers) };
        const hasBody = method !== 'HEAD' && init.status !== 204 && init.status !== 304;
        resolve(new Response(hasBody ? Readable.toWeb(response) : (response.resume(), null), init));
      });
      signal?.addEventListener('abort', () => pending.socket.resetAndDestroy());
      pending.on('error', reject).end(body);
    });

/** Takes a request listener or a server. */
export async function listenHttp1(listener) {
  const server = typeof listener === 'function' ? createServer(listener) : listener;
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address();
  return { server, port, send: fetchFrom(port), close: () => server.close().closeAllConnections() };
}

function http2Response(stream, { ':status': status, ...headers }, method) {
  const init = { status, headers: Object.entries(headers) };
  if (method === 'HEAD' || status === 204 || status === 304) return new Response(null, init);
  const start = (controller) => {
    stream.on('data', (chunk) => controller.enqueue(chunk));
    stream.on('close', () => {
      if (stream.rstCode === http2.constants.NGHTTP2_NO_ERROR) controller.close();
      else controller.error(new Error(`The stream was reset with code ${stream.rstCode}.`));
    });
  };
  return new Response(new ReadableStream({ start }), init);
}

export async function listenHttp2(listener) {
  const server = typeof listener === 'function' ? http2.createServer(listener) : listener;
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address();
  const session = http2.connect(`http://127.0.0.1:${port}`);
  const send = (path, { method = 'GET', headers, body, signal } = {}) =>
    new Promise((resolve, reject) => {
      const stream = session.request({ ':path': path, ':method': method, ...headers });
      signal?.addEventListener('abort', () => stream.close(http2.constants.NGHTTP2_CANCEL));
      stream.on('response', (received) => resolve(http2Response(stream, received, method)));
      stream.on('error', reject).on('close', () => reject(new Error('The stream closed with no response.')));
      stream.end(body);
    });
  function close() {
    session.destroy();
    server.close();
  }
  return { server, port, send, close };
}

export function injectInto(fastify) {
  return async (url, { method = 'GET', headers, body } = {}) => {
    const reply = await fastify.inject({ url, method, headers, body });
    return new Response(reply.body || null, { status: reply.statusCode, headers: reply.headers });
  };
}

/** Writes raw HTTP/1 requests to one connection, and collects what comes back. */
export function rawConnection(port, ...requests) {
  const connection = { socket: connect(port, '127.0.0.1'), received: '', error: undefined };
  connection.socket.on('data', (chunk) => (connection.received += chunk));
  connection.socket.on('error', (error) => (connection.error = error));
  connection.socket.write(requests.join(''));
  return connection;
}

export const rawGet = (path, version = '1.1') => `GET ${path} HTTP/${version}\r\nHost: localhost\r\n\r\n`;

/** `[status, body]`, or "broken off" for a reply that the client can tell is incomplete. */
export function received(pending) {
  return Promise.resolve(pending)
    .then(async (response) => [response.status, await response.text()])
    .catch(() => 'broken off');
}
