import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { expect, it } from 'vitest';

it('runs as plain JavaScript with no build step', () => {
  const program = fileURLToPath(new URL('plain.js', import.meta.url));
  expect(execFileSync(process.execPath, [program], { encoding: 'utf8' })).toBe('Hello, world!\n');
});
