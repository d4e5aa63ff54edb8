import { Container } from 'mortise-di';
import { Checkout } from './checkout.js';
import { loadConfig, type Log } from './config.js';
import { Journal } from './journal.js';
import { salesModule } from './sales-module.js';
import { Server, type Buy } from './server.js';
import { Stopwatch } from './stopwatch.js';

const print: Log = (line) => console.log(line);

/** Gives each request a scope, which is disposed whether the request succeeds or fails. */
function buyInScope({ container }: { container: Container }): Buy {
  return (requestId, item) => container.withScope({ requestId }, (scope) => scope.resolve(Checkout).buy(item));
}

/** Describes the app and builds nothing. */
export const wiring = new Container()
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
