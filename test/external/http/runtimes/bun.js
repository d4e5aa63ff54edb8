/* global Bun */
import { handle } from './handler.js';

const upgrade = (request, server) => void server.upgrade(request);
const websocket = { message: (socket, message) => socket.send(message) };
const server = Bun.serve({ hostname: '127.0.0.1', port: 0, websocket, fetch: (...args) => handle(upgrade, ...args) });
console.log(JSON.stringify({ port: server.port }));
