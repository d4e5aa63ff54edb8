/* global Deno */
import { handle } from './handler.js';

function upgrade(request) {
  const { socket, response } = Deno.upgradeWebSocket(request);
  socket.onmessage = ({ data }) => socket.send(data);
  return response;
}

const onListen = ({ port }) => console.log(JSON.stringify({ port }));
Deno.serve({ hostname: '127.0.0.1', port: 0, onListen }, (request, info) => handle(upgrade, request, info));
