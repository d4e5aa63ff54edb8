// The composition root of a small HTTP shop. The business classes in app/ don't import Mortise.
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Container } from 'mortise-di';
import { runApp } from 'mortise-di/node';
import { Checkout } from './app/checkout.js';
import { loadConfig, type Log } from './app/config.js';
import { order } from './app/customer.js';
import { Journal } from './app/journal.js';
import { salesModule } from './app/sales-module.js';
import { Server, type Buy } from './app/server.js';
import { Stopwatch } from './app/stopwatch.js';

const print: Log = (line) => console.log(line);

/** Gives each request a scope, which is disposed whether the request succeeds or fails. */
function buyInScope({ container }: { container: Container }): Buy {
  return (requestId, item) => container.withScope({ requestId }, (scope) => scope.resolve(Checkout).buy(item));
}

/** Describes the app and builds nothing. */
const wiring = new Container()
  .strict()
  .registerValue('config', loadConfig())
  .registerValue('log', print)
  .registerSingleton('folder', () => mkdtemp(join(tmpdir(), 'mortise-example-')), {
    dispose: (folder) => rm(folder, { recursive: true }),
  })
  .registerSingleton('journal', ({ folder, log }) => Journal.open(join(folder, 'sales.log'), log), {
    dispose: (journal) => journal.close(),
  })
  .import(salesModule)
  .registerTransient('stopwatch', Stopwatch)
  .declareScoped<{ requestId: string }>('requestId')
  .registerScoped(Checkout, { dispose: (checkout, { failed }) => checkout.finish(failed) })
  .registerSingleton('buy', buyInScope)
  .registerSingleton('server', Server, {
    start: (server) => server.listen(),
    stop: (server) => server.close(),
    abort: (server) => server.dropConnections(),
  });

/** Starts the app and sends it three requests at once. With `--serve`, it then keeps serving until Ctrl-C. */
async function main(): Promise<void> {
  // Checks the whole graph, opens the journal, then listens. From here on, a signal or a crash shuts the app down.
  const app = await runApp(wiring);
  const { journal, server } = app.export();

  const replies = await Promise.all(['chisel', 'anvil', 'mallet'].map((item) => order(server.url, item)));
  console.log(replies.join('\n'));
  console.log(`The journal holds:\n${(await journal.read()).trimEnd()}`);

  // As Ctrl-C does, this stops the server, waits for running requests, then closes the journal.
  if (!process.argv.includes('--serve')) await app.dispose();
}

void main();
