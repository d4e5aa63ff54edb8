import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import type { TestContext } from 'node:test';
import { until } from './until.js';

/** Runs the service as `npm start` does, and collects what it writes. */
export function spawnService(t: TestContext, env: Record<string, string>) {
  const child = spawn(process.execPath, ['--import', 'tsx', 'src/main.ts'], { env: { PORT: '0', ...env } });
  t.after(() => void child.kill('SIGKILL'));
  const logs: Record<string, unknown>[] = [];
  let stderr = '';
  createInterface(child.stdout).on('line', (line) => logs.push(JSON.parse(line)));
  child.stderr.on('data', (chunk) => (stderr += chunk));

  async function logged(msg: string) {
    const find = () => logs.find((line) => line.msg === msg);
    await until(() => find() ?? child.stdout.closed);
    const line = find();
    if (!line) throw new Error(`The service ended before it logged "${msg}".\n${stderr}`);
    return line;
  }

  const exited = once(child, 'close').then(([code]) => ({ code, stderr }));
  return { logs, logged, exited, terminate: () => child.kill('SIGTERM') };
}
