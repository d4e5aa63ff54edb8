import { fork } from 'node:child_process';
import autocannon from 'autocannon';

export const CONNECTIONS = 50;

/** Starts a contestant's server on loopback. */
export async function launch(name) {
  const child = fork(new URL('server.js', import.meta.url), [name]);
  const nextMessage = () =>
    new Promise((resolve, reject) => {
      const onExit = (code) => reject(new Error(`The server for ${name} exited with ${code}.`));
      child.once('exit', onExit).once('message', (message) => (child.off('exit', onExit), resolve(message)));
    });
  const usage = () => (child.send('usage'), nextMessage());
  const { url } = await nextMessage();

  /** Sends `amount` requests. Throws unless each got a 2xx and had its unit of work disposed, once. */
  async function load(amount) {
    const before = await usage();
    const began = performance.now();
    let ended;
    const running = autocannon({ url, amount, connections: CONNECTIONS, sampleInt: 50, timeout: 60 });
    // autocannon itself finishes only at its next sample.
    let responses = 0;
    running.on('response', () => ++responses === amount && (ended = performance.now()));
    const result = await running;
    const after = await usage();
    const disposed = after.disposed - before.disposed;
    if (result['2xx'] !== amount || disposed !== amount) {
      throw new Error(`${name}: of ${amount} requests, ${result['2xx']} succeeded and ${disposed} were disposed.`);
    }
    return {
      perSecond: (1000 * amount) / (ended - began),
      cpuPerRequest: (after.cpuMicroseconds - before.cpuMicroseconds) / amount,
    };
  }

  return { name, url, load, stop: () => void (child.connected && child.disconnect()) };
}
