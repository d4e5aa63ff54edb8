/* global WebSocketPair */
import { handle } from './handler.js';

function upgrade() {
  const [webSocket, socket] = Object.values(new WebSocketPair());
  socket.accept();
  socket.addEventListener('message', ({ data }) => socket.send(data));
  return new Response(null, { status: 101, webSocket });
}

export default { fetch: (...args) => handle(upgrade, ...args) };
