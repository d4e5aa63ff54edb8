import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const MAIN = `
  import * as program from './program.mjs';
  const outcomes = {};
  for (const [name, scenario] of Object.entries(program)) {
    try {
      outcomes[name] = { value: await scenario() };
    } catch ({ code, key, message }) {
      outcomes[name] = { code, key, message };
    }
  }
  console.log(JSON.stringify(outcomes));
`;

/**
 * Transforms a file of `programs/`, calls each of its exports, and gives what each returned or threw.
 * It runs in a process of its own against the built package, since a test runner would transform it once more.
 */
export function run(program, { steps }) {
  const source = readFileSync(new URL(`programs/${program}`, import.meta.url), 'utf8');
  const folder = mkdtempSync(join(tmpdir(), 'mortise-transforms-'));
  try {
    mkdirSync(join(folder, 'node_modules'));
    symlinkSync(
      fileURLToPath(new URL('../../..', import.meta.url)),
      join(folder, 'node_modules/mortise-di'),
      'junction',
    );
    writeFileSync(
      join(folder, 'program.mjs'),
      steps.reduce((code, step) => step(code), source),
    );
    writeFileSync(join(folder, 'main.mjs'), MAIN);
    return JSON.parse(execFileSync(process.execPath, ['main.mjs'], { cwd: folder, encoding: 'utf8' }));
  } finally {
    rmSync(folder, { recursive: true });
  }
}
