import express5 from 'express';
import express4 from 'express4';
import { describeBehaviours, inProcess } from './support/behaviours.js';
import { injectInto, listenHttp1, listenHttp2 } from './support/clients.js';
import { expressSite, fastifySite, koaSite, nodeSite } from './support/node-servers.js';

const overHttp1 = ({ listener, fastify }) => listenHttp1(listener ?? fastify.server);
const overHttp2 = ({ listener, fastify }) => listenHttp2(listener ?? fastify.server);

describeBehaviours('node:http', inProcess(nodeSite, overHttp1), { errorHandler: false, pipelining: true });
describeBehaviours('node:http2', inProcess(nodeSite, overHttp2), { errorHandler: false });

for (const [name, express] of Object.entries({ 'Express 4': express4, 'Express 5': express5 })) {
  describeBehaviours(
    name,
    inProcess((options) => expressSite(express, options), overHttp1),
    { pipelining: true },
  );
}

describeBehaviours('Koa', inProcess(koaSite, overHttp1), { pipelining: true });
describeBehaviours('Koa on HTTP/2', inProcess(koaSite, overHttp2));

describeBehaviours('Fastify', inProcess(fastifySite, overHttp1), { pipelining: true });
describeBehaviours(
  'Fastify on HTTP/2',
  inProcess((options) => fastifySite(options, { http2: true }), overHttp2),
);
describeBehaviours(
  "Fastify's inject()",
  inProcess(fastifySite, ({ fastify }) => ({ send: injectInto(fastify) })),
  { canHangUp: false, readsInParts: false },
);
