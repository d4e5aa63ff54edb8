import assert from 'node:assert/strict';
import { test } from 'node:test';
import { bundle, freePort, here, launch, until } from './support.js';

const emulatorPath = process.env.LAMBDA_EMULATOR ?? here('node_modules/.cache/lambda/bin/aws-lambda-rie');

async function startEmulator(t, env) {
  const HANDLER_FILE = await bundle(t, 'lambda', 'handler.ts', { minify: true });
  const [front, api] = [`127.0.0.1:${await freePort()}`, `127.0.0.1:${await freePort()}`];
  const addresses = ['--runtime-interface-emulator-address', front, '--runtime-api-address', api];
  const runtime = [process.execPath, here('lambda/bootstrap.js')];
  const emulator = launch(t, emulatorPath, [...addresses, ...runtime], { env: { HANDLER_FILE, ...env } });
  await until(() => fetch(`http://${front}/`));
  const url = `http://${front}/2015-03-31/functions/function/invocations`;
  return { emulator, invoke: (item) => fetch(url, { method: 'POST', body: JSON.stringify({ item }) }) };
}

test('a minified Lambda function', async (t) => {
  const { emulator, invoke } = await startEmulator(t, { DATABASE_URL: 'memory' });
  const place = async (item) => (await invoke(item)).json();

  await t.test('has a scope for each invocation, which commits before the result is sent', async () => {
    const [first, second] = [await place('mallet'), await place('chisel')];
    assert.deepEqual([first.earlier, second.earlier], [[], ['mallet']]);
    assert.notEqual(first.requestId, second.requestId);
    await emulator.prints(`END RequestId: ${second.requestId}`);
  });

  await t.test('rolls back when the handler throws', async () => {
    assert.equal((await place('unicorn')).errorMessage, 'Out of stock.');
    await emulator.prints('rolled back unicorn');
  });

  await t.test('fails the invocation when the commit fails', async () => {
    assert.equal((await place('mallet')).errorType, 'DISPOSE_FAILED');
  });

  await t.test('keeps its singletons through all of that', async () => {
    assert.deepEqual((await place('saw')).earlier, ['mallet', 'chisel']);
    assert.equal(emulator.output.match(/database connected/g).length, 1);
  });
});

test('a Lambda function that fails to start names the service', async (t) => {
  const { emulator, invoke } = await startEmulator(t, {});
  await invoke('mallet');
  await emulator.prints('DATABASE_URL is not set');
  assert.match(emulator.output, /START_FAILED.*"database"/);
});
