import assert from 'node:assert/strict';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Container } from 'mortise-di';

/** A folder that is removed when the test ends. */
export function temporaryFolder(t) {
  const folder = mkdtempSync(join(tmpdir(), 'mortise-lifecycle-'));
  t.after(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export const listen = (server) => once(server.listen(0, '127.0.0.1'), 'listening');

/** Unlike `once`, this doesn't reject if the emitter fails on the way, as one does that is closed by force. */
export const closed = (emitter) => new Promise((resolve) => emitter.on('error', () => {}).once('close', resolve));

/** Starts a container with one singleton, "service", and gives both. */
export async function startOne(create, options) {
  const app = await new Container().registerSingleton('service', () => create(), options).start();
  return { app, service: app.resolve('service') };
}

/** The code and key of each error of a call that must fail with `code`. */
export async function failuresOf(call, code) {
  const error = await call.then(
    () => assert.fail(`Expected ${code}.`),
    (error) => error,
  );
  assert.equal(error.code, code, error.stack);
  return error.errors.map(({ code, key }) => `${code} ${key ?? ''}`.trim());
}
