// Runs the container where nothing exists but the language: no timer, no AbortController, no Symbol.asyncDispose.
import { fileURLToPath } from 'node:url';
import { createContext, runInContext } from 'node:vm';
import { buildSync } from 'esbuild';
import { expect, it } from 'vitest';

const entry = fileURLToPath(new URL('../../../src/index.ts', import.meta.url));
const [bundle] = buildSync({
  entryPoints: [entry],
  bundle: true,
  write: false,
  globalName: 'mortise',
  target: 'es2022',
}).outputFiles;

function runBare(program) {
  const context = createContext({});
  runInContext(`delete globalThis.console; ${bundle.text}`, context);
  return runInContext(
    `(async () => { const { Container } = mortise, log = []; ${program}; return log.join(); })()`,
    context,
  );
}

it.each(['undefined', '{ timeout: Infinity }'])(
  'starts, serves and shuts down with the options %s',
  async (options) => {
    const log = await runBare(`
    const note = (line) => async () => void log.push(line);
    const app = await new Container()
      .observe(() => () => {})
      .registerSingleton('server', async () => ({}), { start: note('start'), stop: note('stop'), abort: note('abort') })
      .registerScoped('tx', () => ({ dispose: note('commit') }))
      .start(${options});
    await app.withScope((scope) => scope.resolve('tx'));
    await app.dispose({ ...${options}, concurrent: true });`);
    expect(log).toBe('start,commit,stop');
  },
);

it.each(['init', 'start'])('rolls back a start whose %s fails', async (hook) => {
  const log = await runBare(`
    const app = new Container()
      .registerSingleton('db', () => ({}), { dispose: () => log.push('dispose') })
      .registerSingleton('server', ({ db }) => ({}), { ${hook}: () => Promise.reject('refused') });
    await app.start().catch(({ code, errors }) => log.push(code, ...errors));`);
  expect(log).toBe('dispose,START_FAILED,refused');
});

it('names no method "undefined"', async () => {
  expect((await runBare('log.push(...Object.getOwnPropertyNames(Container.prototype))')).split(',')).not.toContain(
    'undefined',
  );
});
