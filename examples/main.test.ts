import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { expect, it, onTestFinished } from 'vitest';

const root = fileURLToPath(new URL('..', import.meta.url));
const command = ['--import', 'tsx', 'examples/main.ts'];

it('serves concurrent requests, shuts down in order and exits 0 by itself', async () => {
  // Rejects on any other exit code, and if the program has to be killed.
  const { stdout, stderr } = await promisify(execFile)(process.execPath, command, {
    cwd: root,
    timeout: 50_000,
  });

  // The requests race, so which id each gets is open, and so is the order of their lines.
  const lines = stdout.trimEnd().split('\n');
  const outcomes = lines.slice(2, 5).map((line) => line.replace(/ in [\d.]+ ms$/, '').split(': '));
  const entries = lines.slice(9, 11).map((line) => line.split(' '));

  expect(stderr).toBe('');
  expect(lines[0]).toBe('journal: opened');
  expect(lines[1]).toMatch(/^server: listening on http:\/\/127\.0\.0\.1:\d+$/);
  expect(outcomes.map(([id]) => id).sort()).toEqual(['request-1', 'request-2', 'request-3']);
  expect(outcomes.map(([, outcome]) => outcome).sort()).toEqual(['done', 'done', 'failed']);
  expect(lines.slice(5, 9)).toEqual([
    'POST /chisel -> 201 chisel for 18.00',
    `POST /anvil -> 404 We don't sell "anvil".`,
    'POST /mallet -> 201 mallet for 24.00',
    'The journal holds:',
  ]);
  expect(entries.map(([, item]) => item).sort()).toEqual(['chisel', 'mallet']);
  expect(entries.map(([id]) => [id, 'done']).sort()).toEqual(outcomes.filter(([, end]) => end === 'done').sort());
  expect(lines.slice(11)).toEqual(['server: stopped', 'journal: closed']);
});

it('keeps serving with --serve, then shuts down in order on SIGTERM and exits 0', async () => {
  const child = spawn(process.execPath, [...command, '--serve'], { cwd: root, stdio: ['ignore', 'pipe', 'inherit'] });
  onTestFinished(() => void child.kill('SIGKILL'));
  const closed = once(child, 'close');
  const lines: string[] = [];
  createInterface(child.stdout).on('line', (line) => lines.push(line));
  await expect.poll(() => lines, { timeout: 50_000 }).toContain('The journal holds:');

  const reply = await fetch(`${lines[1]?.split(' ').at(-1)}/saw`, { method: 'POST' });
  expect(await reply.text()).toBe('saw for 35.00');
  child.kill('SIGTERM');

  expect(await closed).toEqual([0, null]);
  expect(lines.slice(-2)).toEqual(['server: stopped', 'journal: closed']);
});
