// Compiled, never run: runApp takes what start() takes, and gives what it gives.
import { Container, type Started } from 'mortise-di';
import { runApp } from 'mortise-di/node';

const wiring = new Container().strict().registerSingleton('port', async () => 80);

export const app: Started<typeof wiring> = await runApp(wiring, { signals: ['SIGHUP'], log: console.warn });
export const port: number = (await runApp(wiring)).resolve('port');

// @ts-expect-error The services keep their types.
export const text: string = (await runApp(wiring)).resolve('port');
// @ts-expect-error 'repo' needs 'db', which nothing registers.
await runApp(wiring.registerSingleton('repo', ({ db }: { db: string }) => db));
// @ts-expect-error The singleton 'repo' needs 'tx', which is scoped.
await runApp(wiring.registerScoped('tx', () => 1).registerSingleton('repo', ({ tx }: { tx: number }) => tx));
// @ts-expect-error runApp calls start() itself.
await runApp(wiring.start());
// @ts-expect-error There is no such option.
await runApp(wiring, { timeout: 1000 });

class Shop extends Container {
  readonly currency = 'EUR';
}
export const currency: string = (await runApp(new Shop().registerValue('port', 80))).currency;
export const runAny = (container: Container) => runApp(container);
