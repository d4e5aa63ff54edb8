import { once } from 'node:events';
import { createServer } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { Redis } from 'ioredis';
import { Container, tagged } from 'mortise-di';
import { runApp } from 'mortise-di/node';
import { type Check, Health } from './health';

const { REDIS_URL = '', HOST, PORT, DRAIN_MS = 5_000 } = process.env;

function createProbeServer({ health }: { health: Health }) {
  return createServer(async (req, res) => {
    const problems = req.url === '/ready' ? await health.problems() : [];
    res.writeHead(problems.length ? 503 : 200).end(problems.join(', '));
  });
}

const wiring = new Container()
  .strict()
  .registerSingleton('redis', () => new Redis(REDIS_URL), { dispose: (redis) => redis.disconnect() })
  .registerSingleton('redisCheck', ({ redis }) => ({ name: 'redis', run: () => redis.ping() }), { tags: ['check'] })
  .registerSingleton('health', Health, [tagged<Check>('check')])
  .registerSingleton('server', createProbeServer, {
    start: (server) => once(server.listen(Number(PORT), HOST), 'listening'),
    stop: (server) => once(server.close(), 'close'),
  })
  // This depends on the server, so it starts after the server and stops before it.
  .registerSingleton('traffic', ({ health, server }) => ({ health, server }), {
    start: ({ health }) => void (health.takesTraffic = true),
    async stop({ health }) {
      health.takesTraffic = false;
      await sleep(Number(DRAIN_MS)); // The load balancer needs time to notice.
    },
  });

await runApp(wiring);
