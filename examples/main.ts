// The composition root of a small HTTP shop. The business classes in app/ don't import Mortise.
import { readFile, rm } from 'node:fs/promises';
import { Container } from 'mortise-di';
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
  .registerValue('config', loadConfig())
  .registerValue('log', print)
  .registerSingleton('journal', async ({ config, log }) => Journal.open(config.journalPath, log), {
    dispose: (journal) => journal.close(),
  })
  .import(salesModule)
  .registerTransient('stopwatch', Stopwatch)
  .declareScoped<{ requestId: string }>('requestId')
  .registerScoped(Checkout, { dispose: (checkout, { failed }) => checkout.finish(failed) })
  .registerSingleton('buy', buyInScope)
  .registerSingleton('server', Server, { stop: (server) => server.close() });

/** Starts the app, sends it three requests at once, and shuts it down. */
async function main(): Promise<void> {
  // Checks the whole graph and opens the journal.
  const app = await wiring.start();
  const { config, server } = app.export();
  try {
    await server.listen();
    const replies = await Promise.all(['chisel', 'anvil', 'mallet'].map((item) => order(server.url, item)));
    console.log(replies.join('\n'));
    console.log(`The journal holds:\n${(await readFile(config.journalPath, 'utf8')).trimEnd()}`);
  } finally {
    // Stops the server, waits for running requests, then closes the journal.
    await app.dispose();
    await rm(config.journalPath);
  }
}

void main();
