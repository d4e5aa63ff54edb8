// A false error is worse than a missed one: programs that other tests run must compile as they are.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { root, rootCompiler, tsc } from './compile.js';

it("compiles the examples, and the tests of other containers' features", async () => {
  const { output, failed } = await tsc(rootCompiler, root, ['-p', 'test/types/tsconfig.programs.json', '--listFiles']);
  expect(output.split('\n').filter((line) => /error TS/.test(line))).toEqual([]);
  expect(failed).toBe(false);
  const peers = readdirSync(join(root, 'test/compatibility')).filter((name) => name.endsWith('.ts'));
  for (const name of ['dist/index.d.cts', 'examples/main.ts', ...peers]) expect(output).toContain(name);
}, 120_000);
