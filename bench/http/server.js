// One contestant, in a process of its own. It answers each message with what it has used and done so far.
import Fastify from 'fastify';
import { contestants } from './contestants.js';
import { counts } from './services.js';

const [file, options] = contestants[process.argv[2]];
const server = Fastify();
await (await import(`./servers/${file}.js`)).mount(server, options);
const url = await server.listen({ host: '127.0.0.1', port: 0 });

process.on('message', () => {
  const { user, system } = process.cpuUsage();
  process.send({ cpuMicroseconds: user + system, disposed: counts.disposed });
});
process.on('disconnect', () => process.exit());
process.send({ url: `${url}/quotes/chisel` });
